"""How a charge that is a share of a pool is declared."""

from collections.abc import Mapping

from cuadre.settlement.charge import Base, Charge, Evidence
from cuadre.settlement.evidence import MDA_PURCHASES, PHYSICAL_PURCHASES

_PURCHASES = {
    "physical": "physical purchases",
    "mda": "MDA purchases",
    "reserve": "loads' MDA purchases in the reserve zone",
    "zone": "indirectly modelled loads' physical purchases in the load zone",
    "last_year": "physical purchases in the year before",
}
_INPUTS = {
    "mda": MDA_PURCHASES,
    "reserve": MDA_PURCHASES,
    "last_year": (Evidence("raw_yearly_purchases", "account_id = line.account_id and system = line.system"),),
    "percent": (),
}
_SAME_POOL = (
    "system = line.system and market = line.market and charge = line.charge and hour is not distinct from line.hour "
    "and zone_id is not distinct from line.reference_id "
    "and (variant is not distinct from line.variant or line.variant = 'counterpart')"
)


def shared_charge(
    name: str,
    market: str,
    description: str,
    clause: str,
    *,
    pool: str,
    base: Base = "physical",
    is_hourly: bool = False,
    folios: Mapping[str, str] | None = None,
    evidence: tuple[Evidence, ...] = (),
) -> Charge:
    """A charge whose lines are shares of the rows that `pools` has for it. `pool` says how large those are."""
    if base == "percent":
        formula = f"percent / 100 × pool_mxn. pool_mxn is {pool}"
        weights = Evidence("raw_coverage_deficits", "account_id = line.account_id and system = line.system")
    else:
        formula = (
            f"quantity_mwh × price, where quantity_mwh is the account's {_PURCHASES[base]} and price is "
            f"pool_mxn / total_mwh. A market run shares the centavos by largest remainder. pool_mxn is {pool}"
        )
        weights = Evidence(
            "purchases",
            f"account_id = line.account_id and system = line.system and base = '{base}' and mwh = line.quantity_mwh "
            "and zone_id is not distinct from line.reference_id and (hour = line.hour or hour is null)",
        )
    inputs = _INPUTS.get(base, PHYSICAL_PURCHASES)
    prices = (Evidence("unit_prices", _SAME_POOL), Evidence("raw_unit_prices", _SAME_POOL))
    behind = (*prices, *evidence, weights, *inputs)
    return Charge(name, market, description, clause, formula, folios or {}, behind, base, is_hourly)
