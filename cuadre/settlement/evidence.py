"""The stored rows that stand behind the lines of several charges.

Meters, readings and instructions are not named here: an explanation adds them for every line of a resource.
"""

from cuadre.columns import literal
from cuadre.settlement.charge import Evidence

IN_ITS_HOURS = "(line.hour is null or hour = line.hour)"
OF_THE_RESOURCE = "resource_id = line.reference_id"
OF_THE_HOLDER = f"{OF_THE_RESOURCE} and account_id = line.account_id"

_MEMBERS = "select member_node_id from raw_distributed_nodes where node_id"


def prices_at(nodes: str) -> tuple[Evidence, ...]:
    """The hour's prices of some nodes, given as a list or a query, or of their members if they are distributed."""
    return (
        Evidence("raw_distributed_nodes", f"node_id in ({nodes})"),
        Evidence(
            "raw_prices",
            "system = line.system and market = line.market and hour = line.hour "
            f"and (node_id in ({nodes}) or node_id in ({_MEMBERS} in ({nodes})))",
        ),
    )


def lines_of(*charges: str, where: str = "market = line.market") -> Evidence:
    """The system's lines of some charges, in the line's hour or day."""
    names = ", ".join(map(literal, charges))
    return Evidence("settlement_lines", f"charge in ({names}) and system = line.system and {IN_ITS_HOURS} and {where}")


REGISTRATION = Evidence("raw_resources", OF_THE_RESOURCE)
SCHEDULE = Evidence("raw_schedules", f"{OF_THE_HOLDER} and {IN_ITS_HOURS} and market = 'MDA'")

_OWNED = "from raw_resources where account_id = line.account_id and system = line.system"
_ISOLATED = Evidence("raw_isolated_supply", f"resource_id in (select resource_id {_OWNED})")
MDA_PURCHASES = (
    Evidence("raw_schedules", "account_id = line.account_id and market = 'MDA' and hour = line.hour"),
    Evidence("raw_virtual_positions", "account_id = line.account_id and system = line.system and hour = line.hour"),
    _ISOLATED,
)
PHYSICAL_PURCHASES = (
    Evidence("metered_hourly", f"resource_id in (select resource_id {_OWNED}) and {IN_ITS_HOURS} and received_mwh > 0"),
    Evidence("raw_approved_losses", f"zone_id in (select node_id {_OWNED})"),
    _ISOLATED,
)
