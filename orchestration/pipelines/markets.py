"""The jobs of the periodic markets and of credit."""

import dagster as dg

from cuadre.market import FIRST_DAY
from cuadre.pipelines.markets import CAPACITY, CEL
from orchestration.pipelines.daily import MEXICO_CITY
from orchestration.pipelines.daily import WIRING as DAILY
from orchestration.wiring import Wiring

WIRINGS = (
    Wiring(CEL, "clear_cel", "Clears a day's market for clean energy certificates.", DAILY.partitions),
    Wiring(
        CAPACITY,
        "clear_capacity",
        "Clears a year's capacity balance market.",
        dg.TimeWindowPartitionsDefinition(
            start=str(FIRST_DAY.year), fmt="%Y", cron_schedule="0 0 1 1 *", timezone=MEXICO_CITY, end_offset=1
        ),
    ),
)
