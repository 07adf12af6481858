"""The corrective protocol's payments, and their recovery (its manual's chapter 4)."""

from cuadre.calculation import query
from cuadre.settlement.charge import Charge, Evidence
from cuadre.settlement.evidence import OF_THE_RESOURCE, REGISTRATION, SCHEDULE, lines_of
from cuadre.settlement.shared import shared_charge

PROTOCOL_DIFFERENCE = Charge(
    "protocol_difference",
    "OTHER",
    "What a contracted unit's energy is worth at the agreed price, less what it earned.",
    "Protocol 4.1.1",
    "agreed_mxn − mda_mxn − mtr_mxn, where agreed_mxn is Σ each hour's agreed price × net metered MWh, and the others "
    "are the unit's energy lines",
    folios={"": "F3001"},
    evidence=(
        Evidence("raw_protocol_contracts", OF_THE_RESOURCE),
        lines_of("energy", where="reference_id = line.reference_id and account_id = line.account_id"),
        REGISTRATION,
        SCHEDULE,
        Evidence("raw_prices", "system = line.system and node_id = line.node_id"),
    ),
)

PROTOCOL_COSTS = tuple(
    Charge(
        name,
        "OTHER",
        description,
        clause,
        "cost_mxn / days. The centavos left over go to the first days",
        folios={"": folio},
        evidence=(Evidence("raw_protocol_costs", "cost_id = line.reference_id"),),
    )
    for name, description, clause, folio in (
        ("protocol_relocation", "A day's part of the cost of moving a mobile unit.", "Protocol 4.1.5.1", "F4921"),
        ("protocol_works", "A day's part of the cost of connecting a unit.", "Protocol 4.1.5.2", "F5022"),
    )
)

_DIFFERENCES = lines_of("protocol_difference")
_COSTS = lines_of("protocol_relocation", "protocol_works")
_PERCENTS = Evidence("raw_coverage_deficits", "system = line.system")

RECOVERIES = (
    shared_charge(
        "protocol_deficit",
        "OTHER",
        "The part of the protocol's payments owed for a coverage deficit.",
        "Protocol 4.1.2",
        pool="−(the day's positive protocol_difference lines)",
        base="percent",
        folios={"": "F6930"},
        evidence=(_DIFFERENCES,),
    ),
    shared_charge(
        "protocol_share",
        "OTHER",
        "A share of the rest of the protocol's payments, or of what it charged to units.",
        "Protocol 4.1.3, 4.1.4",
        pool="−(paid_mxn − deficits_mxn), where paid_mxn is the day's positive protocol_difference lines for the "
        "variant charge, and its negative ones for the variant refund",
        folios={"": "F7018"},
        evidence=(_DIFFERENCES, _PERCENTS),
    ),
    shared_charge(
        "protocol_cost_deficit",
        "OTHER",
        "The part of the protocol's relocations and works owed for a coverage deficit.",
        "Protocol 4.1.5(c)(I)",
        pool="−(the day's protocol_relocation and protocol_works lines)",
        base="percent",
        folios={"": "F5123"},
        evidence=(_COSTS,),
    ),
    shared_charge(
        "protocol_cost_share",
        "OTHER",
        "A share of the rest of the protocol's relocations and works.",
        "Protocol 4.1.5.3",
        pool="−(paid_mxn − deficits_mxn), where paid_mxn is the day's protocol_relocation and protocol_works lines",
        folios={"": "F5218"},
        evidence=(_COSTS, _PERCENTS),
    ),
)

PROTOCOL_HOURS = query(
    "protocol_hours",
    "Each own contracted holder's hours with energy, and the agreed price if the hour has one.",
    """
    with contracts as (from raw_protocol_contracts join run_days on in_force(operating_day, valid_from, valid_to))
    select operating_day, system, resource_id, account_id, positions.hour, node_id, metered_mwh,
        first(price order by contracts.hour nulls last)
            filter (coalesce(contracts.hour, positions.hour) = positions.hour) as price,
        first(source_file order by source_file, source_line) as source_file,
        first(source_line order by source_file, source_line) as source_line
    from billed_positions as positions join contracts using (operating_day, resource_id)
    group by operating_day, system, resource_id, account_id, positions.hour, node_id, metered_mwh
    """,
)

PROTOCOL_LINES = query(
    "protocol_lines",
    "Each contracted holder's difference, once its MTR prices are out, and the day's part of each cost.",
    """
    with agreed as (
        select operating_day, system, account_id, resource_id as reference_id, node_id,
            sum(metered_mwh) as quantity_mwh, coalesce(sum(times(metered_mwh, price)), 0) as agreed_mxn
        from (select *, is_load_zone(node_id) as is_zone from protocol_hours)
        semi join (from dim_price_sets where market = 'MTR') using (operating_day, system, is_zone)
        group by all
    ),
    earned as (
        select agreed.*, coalesce(sum(amount_mxn) filter (market = 'MDA'), 0) as mda_mxn,
            coalesce(sum(amount_mxn) filter (market = 'MTR'), 0) as mtr_mxn
        from agreed left join energy_lines using (operating_day, account_id, reference_id)
        group by all
    ),
    costs as (
        select *, (amount_mxn * 100)::bigint as centavos, valid_to - valid_from + 1 as days
        from raw_protocol_costs join run_days on in_force(operating_day, valid_from, valid_to)
    )
    select operating_day, system, 'OTHER' as market, account_id, 'protocol_difference' as charge, reference_id, node_id,
        quantity_mwh, to_centavos(agreed_mxn - mda_mxn - mtr_mxn) as amount_mxn,
        map {'agreed_mxn': agreed_mxn, 'mda_mxn': mda_mxn, 'mtr_mxn': mtr_mxn}::map(varchar, decimal(28, 10)) as terms
    from earned
    union all by name
    select operating_day, system, 'OTHER' as market, account_id, 'protocol_' || kind as charge, cost_id as reference_id,
        (centavos // days + (operating_day - valid_from < centavos % days)::integer) * 0.01 as amount_mxn,
        map {'cost_mxn': costs.amount_mxn, 'days': days}::map(varchar, decimal(28, 10)) as terms
    from costs
    """,
    adds_to="charge_lines",
)

# Protocol 4.1.3 and 4.1.4: positive and negative differences are two pools, and are not netted.
PROTOCOL_POOLS = query(
    "protocol_pools",
    "What the protocol recovers by percent, and what by physical purchases.",
    """
    with paid as (
        select operating_day, system, market,
            if(charge = 'protocol_difference', 'protocol', 'protocol_cost') as stem,
            if(amount_mxn > 0, 'charge', 'refund') as variant, sum(amount_mxn) as paid_mxn
        from protocol_lines
        where amount_mxn <> 0
        group by all
    ),
    covered as (
        select paid.*, coalesce(sum(to_centavos(times(percent, paid_mxn) * 0.01)), 0) as deficits_mxn
        from paid
        left join raw_coverage_deficits as deficits
            on deficits.system = paid.system and variant = 'charge' and in_force(operating_day, valid_from, valid_to)
        group by all
    )
    select operating_day, system, market, stem || '_deficit' as charge, -paid_mxn as amount_mxn
    from paid
    where variant = 'charge'
    union all by name
    select operating_day, system, market, stem || '_share' as charge, if(stem = 'protocol', variant, null) as variant,
        deficits_mxn - paid_mxn as amount_mxn, map {'paid_mxn': paid_mxn, 'deficits_mxn': deficits_mxn} as terms
    from covered
    """,
    adds_to="pools",
)
