"""Accounts, resources, shares and meters."""

from collections.abc import Mapping

from cuadre.demo.fleet import ACCOUNTS, DEMANDS, SINCE, SYSTEM, UNITS
from cuadre.demo.market import Market
from cuadre.demo.writer import Files, Rows

SPARE_METERS = {"CC-MEZQUITE": "backup", "CC-HUIZACHE": "scada"}


def _registry(_: Market) -> Mapping[str, Rows]:
    units = [
        {
            "resource_id": unit.id,
            "kind": "unit",
            "node_id": unit.node,
            "account_id": unit.shares[0].account,
            "capacity_mw": unit.capacity_mw,
            "min_mw": unit.min_mw,
            "source": unit.source,
            "upc": unit.upc,
        }
        for unit in UNITS
    ]
    demands = [
        {
            "resource_id": demand.id,
            "kind": demand.kind,
            "node_id": demand.node,
            "account_id": demand.account,
            "capacity_mw": round(abs(demand.peak_mw) * 1.2),
        }
        for demand in DEMANDS
    ]
    metered = [*(unit.id for unit in UNITS), *(demand.id for demand in DEMANDS if demand.kind == "load")]
    roles = [*((resource, "main") for resource in metered), *SPARE_METERS.items()]
    return {
        "accounts": [
            {"account_id": account, "participant_id": participant, "name": name}
            for account, (participant, name) in ACCOUNTS.items()
        ],
        "resources": [{**row, "system": SYSTEM, "valid_from": SINCE} for row in (*units, *demands)],
        "shares": [
            {
                "resource_id": unit.id,
                "account_id": share.account,
                "contract": share.contract,
                "capacity_mw": share.capacity_mw,
                "valid_from": SINCE,
            }
            for unit in UNITS
            if unit.upc
            for share in unit.shares
        ],
        "meters": [
            {"meter_id": meter_id(resource, role), "resource_id": resource, "role": role, "valid_from": SINCE}
            for resource, role in roles
        ],
    }


def meter_id(resource: str, role: str = "main") -> str:
    return f"{resource}-{role[0].upper()}"


REGISTRY = Files(_registry, settings='scope = "market"')
