"""The stored rows that stand behind the lines of several charges."""

from cuadre.columns import literal
from cuadre.market import TIME_ZONES
from cuadre.settlement.charge import Evidence

IN_ITS_HOURS = "(line.hour is null or hour = line.hour)"
OF_THE_RESOURCE = "resource_id = line.reference_id"
OF_THE_HOLDER = f"{OF_THE_RESOURCE} and account_id = line.account_id"

_ZONE = f"case line.system {' '.join(f'when {literal(s)} then {literal(z)}' for s, z in TIME_ZONES.items())} end"
_HOUR_ENDS = f"(timezone('UTC', timezone({_ZONE}, line.operating_day::timestamp)) + to_hours(line.hour))"
_MEMBERS = "select member_node_id from raw_distributed_nodes where node_id"


def prices_at(nodes: str, market: str = "line.market") -> tuple[Evidence, ...]:
    """The prices of some nodes, given as a list or a query, or of their members if they are distributed."""
    return (
        Evidence("raw_distributed_nodes", f"node_id in ({nodes})"),
        Evidence(
            "raw_prices",
            f"system = line.system and market = {market} and {IN_ITS_HOURS} "
            f"and (node_id in ({nodes}) or node_id in ({_MEMBERS} in ({nodes})))",
        ),
    )


def metering_of(resources: str) -> tuple[Evidence, ...]:
    """What the energy of some resources, given as a list or a query, was worked out from."""
    theirs = f"resource_id in ({resources})"
    return (
        Evidence("metered_hourly", f"{theirs} and {IN_ITS_HOURS}"),
        Evidence("raw_meters", theirs),
        Evidence(
            "raw_measurements",
            f"meter_id in (select meter_id from raw_meters where {theirs}) and (line.hour is null or "
            f"(interval_end > {_HOUR_ENDS} - interval 1 hour and interval_end <= {_HOUR_ENDS}))",
        ),
        Evidence("raw_etags", f"{theirs} and {IN_ITS_HOURS}"),
    )


def lines_of(*charges: str, where: str = "market = line.market") -> Evidence:
    """The system's lines of some charges, in the line's hour or day."""
    names = ", ".join(map(literal, charges))
    return Evidence("settlement_lines", f"charge in ({names}) and system = line.system and {IN_ITS_HOURS} and {where}")


REGISTRATION = Evidence("raw_resources", OF_THE_RESOURCE)
SCHEDULE = Evidence("raw_schedules", f"{OF_THE_HOLDER} and {IN_ITS_HOURS} and market = 'MDA'")
METERING = metering_of("line.reference_id")

_IS_SEGREGATED = f"{OF_THE_RESOURCE} and resource_id in (select resource_id from raw_resources where upc = 'dynamic')"
_BEFORE_ITS_END = f"(line.hour is null or issued_at < {_HOUR_ENDS})"
_LAST_BEFORE_ITS_START = f"""(
    select max(earlier.issued_at) from raw_instructions as earlier
    where earlier.resource_id = line.reference_id and earlier.account_id = raw_instructions.account_id
        and earlier.issued_at <= {_HOUR_ENDS} - interval 1 hour
        and earlier.mode <> 'PARO' and earlier.mode not like 'RELIABILITY%'
)"""
_INSTRUCTED = f"{_BEFORE_ITS_END} and issued_at >= coalesce({_LAST_BEFORE_ITS_START}, issued_at)"

INTERVALS = (
    Evidence("segregation_intervals", f"{OF_THE_HOLDER} and {IN_ITS_HOURS}"),
    Evidence("raw_instructions", f"{OF_THE_RESOURCE} and {_INSTRUCTED}"),
)
SEGREGATION = (
    Evidence("raw_shares", OF_THE_RESOURCE),
    Evidence("segregation_intervals", f"{_IS_SEGREGATED} and account_id = line.account_id and {IN_ITS_HOURS}"),
    Evidence("raw_instructions", f"{_IS_SEGREGATED} and {_INSTRUCTED}"),
    Evidence("raw_licences", _IS_SEGREGATED),
    Evidence("raw_regulation_limits", _IS_SEGREGATED),
)

_OF_THE_ACCOUNT = "select resource_id from raw_resources where account_id = line.account_id and system = line.system"
_ISOLATED = Evidence("raw_isolated_supply", f"resource_id in ({_OF_THE_ACCOUNT})")
MDA_PURCHASES = (
    Evidence("raw_schedules", f"account_id = line.account_id and market = 'MDA' and {IN_ITS_HOURS}"),
    Evidence("raw_virtual_positions", f"account_id = line.account_id and system = line.system and {IN_ITS_HOURS}"),
    _ISOLATED,
)
PHYSICAL_PURCHASES = (
    *metering_of(_OF_THE_ACCOUNT),
    Evidence(
        "raw_approved_losses",
        f"zone_id in (select node_id from raw_resources where resource_id in ({_OF_THE_ACCOUNT}))",
    ),
    _ISOLATED,
)
