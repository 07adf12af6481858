"""What the revenue sufficiency guarantee (GSI) needs besides offers and schedules."""

from dataclasses import replace

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY, Feed
from cuadre.feeds.definitions.operation import SCHEDULES
from cuadre.vocabulary import OPERATING_DAY, RESOURCE_ID

GSI_EXCLUSIONS = Feed(
    "gsi_exclusions",
    "Days on which no holder of a unit is paid GSI.",
    (
        OPERATING_DAY,
        RESOURCE_ID,
        Column(
            "reason",
            "code",
            "A test that a generator asked for (UPC 2.10.3), or an annulment by CENACE (Base 10.1.2(c)).",
            choices=("requested_test", "annulled"),
            aliases=("motivo",),
        ),
    ),
    key=("operating_day", "resource_id"),
    timing=DAILY,
)

EARLIER_SCHEDULES = replace(
    SCHEDULES,
    name="earlier_schedules",
    description="The schedules of the day before, which tell whether a unit starts in hour 1.",
    timing=replace(DAILY, days_before=1),
    reads=SCHEDULES.name,
    only_with=("offers",),
    used_rows="""
        from raw_earlier_schedules
        semi join (from gsi_assessments where operating_day = $day) using (resource_id, account_id)
        where operating_day = $day - 1 and hour >= 23
    """,
)
