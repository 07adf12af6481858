"""The items of Base 17.8, and the services of Base 17.5.1(d) and (e), whose amounts come from a feed."""

from dataclasses import dataclass
from typing import Literal

from cuadre.calculation import query
from cuadre.settlement.accounts import CENACE, DISTRIBUTORS, FUND, TRANSPORTERS, WORKING_CAPITAL
from cuadre.settlement.charge import Base, Charge, Evidence
from cuadre.settlement.shared import shared_charge

BAD_DEBT_CAP = 50
"""$/MWh, by Base 17.9.5(e)."""


@dataclass(frozen=True)
class Item:
    name: str
    market: str
    description: str
    clause: str
    account: str | None
    """For a pool, its other side where the row names no account. Otherwise, who receives it."""
    base: Base | None = None
    sign: Literal[1, -1] = -1
    """Whether a positive amount is paid to the purchasers, or charged to them."""
    spans_systems: bool = False
    folio: str = ""


ITEMS = (
    Item("fine", "OTHER", "A fine ordered by the CRE.", "Base 17.8.2", FUND),
    Item("other_penalty", "OTHER", "A penalty with no destination of its own.", "Base 17.8.3", WORKING_CAPITAL),
    Item("market_monitoring", "OTHER", "The cost of market monitoring that the CRE assigns.", "Base 17.5.3", CENACE),
    Item("ancillary_service", "OTHER", "An ancillary service outside the market.", "Base 17.5.1(e)", CENACE),
    Item(
        "legacy_deficit", "MTR", "A share of the legacy contracts' deficit or surplus.", "Base 17.8.4",
        None, "physical", spans_systems=True, folio="F4019",
    ),
    Item(
        "fund_refund", "MTR", "A share of what the Fondo de Servicio Universal gives back.", "Base 17.8.5",
        FUND, "last_year", 1, spans_systems=True,
    ),
    Item(
        "market_losses", "MTR", "A share of the value of unapproved losses inside the market.", "Base 17.8.6",
        TRANSPORTERS, "physical", 1,
    ),
    Item(
        "zone_losses", "OTHER", "A share of the value of a load zone's unapproved losses.", "Base 17.8.7",
        DISTRIBUTORS, "zone", 1,
    ),
    Item(
        "international_imbalance", "MTR", "A share of the net cost of inadvertent energy.", "Base 17.8.8",
        CENACE, "physical", folio="F3018",
    ),
    Item(
        "reliability_exchange", "MTR", "A share of the net cost of exchanges for reliability.", "Base 17.8.9",
        CENACE, "physical",
    ),
    Item(
        "bad_debt", "OTHER", "A share of uncollectable accounts.", "Base 17.8.10, 17.9.5(d), (e)",
        WORKING_CAPITAL, "physical", spans_systems=True,
    ),
)  # fmt: skip

ITEMS_SQL = "(values {}) as items (item, market, market_account_id, base, sign, spans_systems)".format(
    ", ".join(
        f"('{i.name}', '{i.market}', nullif('{i.account or ''}', ''), nullif('{i.base or ''}', ''), {i.sign}, "
        f"{i.spans_systems})"
        for i in ITEMS
    )
)


def _charge(item: Item) -> Charge:
    rows = "item = line.charge and coalesce(system, line.system) = line.system"
    if item.base is None:
        own = "reference_id is not distinct from line.reference_id and (account_id = line.account_id or line.variant"
        evidence = Evidence("raw_other_amounts", f"{rows} and {own} = 'counterpart')")
        formula = "−given_mxn, the amount in the feed. The counterpart is paid it"
        return Charge(item.name, item.market, item.description, item.clause, formula, evidence=(evidence,))
    pool = "the amount in the feed" if item.sign > 0 else "−(the amount in the feed)"
    behind = [Evidence("raw_other_amounts", f"{rows} and zone_id is not distinct from line.reference_id")]
    if item.name == "bad_debt":
        pool = f"−total_mwh × the lesser of outstanding_mxn / last_year_mwh and {BAD_DEBT_CAP}"
        behind.append(Evidence("raw_yearly_purchases", "true"))
    folios = {"": item.folio} if item.folio else {}
    return shared_charge(
        item.name, item.market, item.description, item.clause, pool=pool, base=item.base, folios=folios,
        evidence=tuple(behind),
    )  # fmt: skip


CHARGES = tuple(map(_charge, ITEMS))

OTHER_LINES = query(
    "other_lines",
    "Fines, penalties and services that are billed to one account, and not shared.",
    f"""
    with given as (
        select operating_day, system, market, item as charge, reference_id, account_id, market_account_id, amount_mxn
        from raw_other_amounts join {ITEMS_SQL} using (item)
        where base is null
    )
    select * exclude (market_account_id) replace (-amount_mxn as amount_mxn), map {{'given_mxn': amount_mxn}} as terms
    from given
    union all by name
    select operating_day, system, market, charge, reference_id, market_account_id as account_id,
        'counterpart' as variant, sum(amount_mxn) as amount_mxn, map {{'given_mxn': sum(amount_mxn)}} as terms
    from given
    group by all
    """,
    adds_to="charge_lines",
)

# Base 2.1.99: bad debt's price is what is outstanding over the year before's physical purchases in all systems.
OTHER_POOLS = query(
    "other_pools",
    "The amounts of Base 17.8 that are shared out.",
    f"""
    with given as (
        select operating_day, system, market, item as charge, zone_id,
            coalesce(account_id, market_account_id) as counter_account_id, sum(sign * amount_mxn) as amount_mxn
        from raw_other_amounts join {ITEMS_SQL} using (item)
        where base is not null
        group by all
    ),
    totals as (
        select operating_day, sum(mwh) filter (base = 'last_year') as last_year_mwh,
            sum(mwh) filter (base = 'physical') as day_mwh
        from purchases
        where hour is null
        group by all
    )
    from given where charge <> 'bad_debt'
    union all by name
    select given.* replace (
            to_centavos(times(day_mwh, greatest(-{BAD_DEBT_CAP}, divide_10(amount_mxn, last_year_mwh)))) as amount_mxn
        ),
        map {{'outstanding_mxn': -given.amount_mxn, 'last_year_mwh': last_year_mwh}} as terms
    from given join totals using (operating_day)
    where charge = 'bad_debt' and last_year_mwh > 0 and day_mwh > 0
    """,
    adds_to="pools",
)
