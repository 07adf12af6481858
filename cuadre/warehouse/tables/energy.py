"""Metered and segregated energy."""

from cuadre.columns import Column
from cuadre.vocabulary import ACCOUNT_ID, HOUR, INTERVAL, OPERATING_DAY, RESOURCE_ID
from cuadre.warehouse.declaration import Table

ENERGY_MWH = Column("energy_mwh", "decimal", "The account's part of the energy that the unit delivered.")
QUALITY = Column(
    "quality",
    "code",
    "Where the reading came from: the worst among the resource's points.",
    choices=("main", "backup", "scada", "estimated"),
)
ESTIMATE = Column(
    "estimate",
    "code",
    "Who estimated it: the meter's software, an interpolation or the MDA schedule.",
    optional=True,
    choices=("meter", "interpolated", "scheduled"),
)

SEGREGATION_INTERVALS = Table(
    "segregation_intervals",
    "One row for each unit, holder and 5-minute interval. A unit that is not a dynamic UPC has one holder.",
    (
        OPERATING_DAY,
        HOUR,
        INTERVAL,
        RESOURCE_ID,
        ACCOUNT_ID,
        ENERGY_MWH,
        Column("mode", "text", "The mode whose rules applied. LICENCIA shows as MANUAL."),
        Column("rule", "text", "The clause applied."),
        QUALITY,
        ESTIMATE,
        Column("reading_mwh", "decimal", "What the whole unit delivered in the interval."),
        Column("instruction_mw", "decimal", "The share's instruction in force."),
        Column("available_mw", "decimal", "What licences and regulation limits leave of the share's capacity."),
    ),
    source="fct_segregation_intervals",
)

SEGREGATION_HOURLY = Table(
    "segregation_hourly",
    "One row for each unit, holder and hour.",
    (OPERATING_DAY, HOUR, RESOURCE_ID, ACCOUNT_ID, ENERGY_MWH),
    source="fct_segregation_hourly",
)

METERED_HOURLY = Table(
    "metered_hourly",
    "One row for each resource and hour, before segregation.",
    (
        OPERATING_DAY,
        HOUR,
        RESOURCE_ID,
        Column("delivered_mwh", "decimal", "Energy to the grid."),
        Column("received_mwh", "decimal", "Energy from the grid."),
        QUALITY.but(description="The worst source among the hour's intervals.", choices=(*QUALITY.choices, "etag")),
        ESTIMATE,
        Column("estimated_intervals", "integer", "How many of the hour's 12 intervals are estimates."),
    ),
    source="fct_metered_hours",
)
