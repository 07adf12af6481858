"""What the charges' feeds must hold, beyond their columns' own limits."""

from functools import partial

from cuadre import catalog
from cuadre.columns import literal
from cuadre.settlement.accounts import MARKET_ACCOUNTS
from cuadre.settlement.other_items import ITEMS_SQL
from data_quality.rule import Rule
from data_quality.suites.ingest.operation import held_by_its_account

_rule = partial(Rule, needs_rows=True)
_IN_THE_RUN = "exists (from run_days where in_force(operating_day, given.valid_from, given.valid_to))"
_SHARED = ", ".join(f"({literal(c.name)}, '{c.market}', '{c.base}')" for c in catalog.charges() if c.base)


def _has_a_known_account(feed: str, when: str) -> Rule:
    return _rule(
        f"{feed}_account_id_is_known",
        f"raw_{feed}",
        f"""
        select account_id, source_file, min(source_line) as source_line
        from raw_{feed} as given anti join raw_accounts using (account_id)
        where account_id not in {tuple(MARKET_ACCOUNTS)} and {when}
        group by all
        """,
        "The accounts feed has no such id, and it is not one of the market's own",
        "Correct it, or add it to landing/accounts/",
        column="account_id",
    )


RULES = (
    _has_a_known_account("dft_holdings", _IN_THE_RUN),
    _has_a_known_account("protocol_costs", _IN_THE_RUN),
    _has_a_known_account("other_amounts", "true"),
    held_by_its_account("reserve_awards"),
    _rule(
        "bilaterals_are_fixed_or_referenced",
        "raw_bilaterals",
        """
        select operating_day, bilateral_id, source_file, source_line,
            case
                when seller_account_id = buyer_account_id then 'has one account as both seller and buyer'
                when (mwh is null) <> (resource_id is not null) or (mwh is null) <> (percent is not null)
                    then 'needs mwh, or else both resource_id and percent'
                when mwh is null and market = 'MDA' then 'is referenced, which Base 9.8.1(c) allows only in the MTR'
                when mwh is null and not exists (
                    from raw_resources as resources
                    where resources.resource_id = given.resource_id and resources.system = given.system
                        and in_force(operating_day, valid_from, valid_to)
                ) then 'follows a resource that is not in force in its system'
            end as fault
        from raw_bilaterals as given
        where fault is not null
        """,
        "{bilateral_id} {fault}",
        "Correct the row",
    ),
    _rule(
        "distributed_nodes_have_weight",
        "raw_distributed_nodes",
        "from raw_distributed_nodes qualify sum(weight) over (partition by node_id) = 0",
        "All the weights of {node_id} are 0",
        "Give its members their weights",
        column="weight",
    ),
    _rule(
        "coverage_deficits_are_at_most_the_whole",
        "raw_coverage_deficits",
        """
        select operating_day, system, percent, source_file, source_line,
            sum(percent) over (partition by operating_day, system) as total
        from raw_coverage_deficits join run_days on in_force(operating_day, valid_from, valid_to)
        qualify total > 100
        """,
        "The percents of {system} add up to {total} on {operating_day}, and Protocol 4.1.2 allows 100",
        "Correct the percents or their dates",
        column="percent",
    ),
    _rule(
        "protocol_contracts_are_of_units",
        "raw_protocol_contracts",
        f"""
        from raw_protocol_contracts as given
        where {_IN_THE_RUN} and resource_id in (select resource_id from raw_resources where kind <> 'unit')
        """,
        "Only a unit can be contracted under the protocol",
        "Correct the row",
        column="resource_id",
    ),
    _rule(
        "approved_losses_are_of_a_load_zone",
        "raw_approved_losses",
        f"""
        from raw_approved_losses as given
        where {_IN_THE_RUN} and (
            not is_load_zone(zone_id)
            or (resource_id is not null and not exists (
                from raw_resources as resources
                where resources.resource_id = given.resource_id and node_id = zone_id and kind = 'load'
            ))
        )
        """,
        "Approved losses are for indirectly modelled loads, and this is a NodoP or not the zone of the row's load",
        "Write the load zone as in landing/resources/",
        column="zone_id",
    ),
    _rule(
        "approved_losses_are_used",
        "raw_approved_losses",
        f"from raw_approved_losses as given where {_IN_THE_RUN} and zone_id not in (select node_id from raw_prices)",
        "No price names this load zone, so its approved losses apply to nothing",
        "Spell it as the prices do",
        column="zone_id",
        is_warning=True,
    ),
    _rule(
        "other_amounts_fit_their_item",
        "raw_other_amounts",
        f"""
        select operating_day, item, source_file, source_line,
            case
                when spans_systems and system is not null then 'is for all systems together, so system must be empty'
                when not spans_systems and system is null then 'needs a system'
                when item = 'zone_losses' and zone_id is null then 'needs a zone_id'
                when item <> 'zone_losses' and zone_id is not null then 'takes no zone_id'
                when account_id is null and (base is null or market_account_id is null) then 'needs an account_id'
                when item = 'bad_debt' and amount_mxn < 0 then 'is what is outstanding, which cannot be negative'
                when spans_systems and count(distinct coalesce(account_id, market_account_id))
                    over (partition by operating_day, item) > 1 then 'can have only one account on a day'
                when item in ('fund_refund', 'bad_debt') and (select scope = 'market' from run_settings)
                    and year(operating_day) - 1 not in (select year from raw_yearly_purchases where mwh > 0)
                    then 'needs the purchases of ' || (year(operating_day) - 1) || ' in landing/yearly_purchases/'
            end as fault
        from raw_other_amounts join {ITEMS_SQL} using (item)
        qualify fault is not null
        """,
        "{item} {fault}",
    ),
    _rule(
        "unit_prices_are_of_pooled_charges",
        "raw_unit_prices",
        f"""
        select operating_day, market, charge, source_file, source_line,
            case
                when base is null then 'is not a pooled charge: the table charges lists them, with shared_by'
                when base in ('reserve', 'zone') and zone_id is null then 'needs a zone_id'
                when base not in ('reserve', 'zone') and zone_id is not null then 'takes no zone_id'
                when base in ('zone', 'last_year', 'percent') and hour is not null then 'takes no hour'
                when base = 'percent' and pool_mxn is null and price is not null then 'needs pool_mxn, not a price'
                when base = 'last_year' and price <> 0
                    and year(operating_day) - 1 not in (select year from raw_yearly_purchases)
                    then 'needs the purchases of ' || (year(operating_day) - 1) || ' in landing/yearly_purchases/'
            end as fault
        from raw_unit_prices left join (values {_SHARED}) as shared (charge, market, base) using (charge, market)
        where fault is not null
        """,
        "{charge} in market {market} {fault}",
    ),
    _rule(
        "the_funds_last_amount_has_its_day",
        "raw_fund_periods",
        f"from raw_fund_periods as given where {_IN_THE_RUN} and last_day_mxn is not null and valid_to is null",
        "It is what the fund takes on valid_to, which is empty",
        "Give valid_to too",
        column="last_day_mxn",
    ),
    _rule(
        "reserve_compliance_has_a_standard",
        "raw_reserve_compliance",
        """
        select operating_day, source_file, min(source_line) as source_line,
            if(product = 'regulation', 'regulation', 'contingency') as kind
        from raw_reserve_compliance join run_days on in_force(operating_day, valid_from, valid_to), run_settings
        where if(product = 'regulation', reserves_regulation_standard_percent, reserves_contingency_standard_percent)
            is null
        group by all
        """,
        "No payment is revoked, as reserves.{kind}_standard_percent is not set",
        "Set it in cuadre.toml",
        is_warning=True,
    ),
)
