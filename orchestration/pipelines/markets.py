"""The jobs of the periodic markets and of credit."""

import dagster as dg

from cuadre.home import Home
from cuadre.market import FIRST_DAY
from cuadre.pipelines.markets import CAPACITY, CEL, CREDIT
from cuadre.settings import Settings
from orchestration.pipelines.daily import MEXICO_CITY
from orchestration.pipelines.daily import WIRING as DAILY
from orchestration.wiring import Wiring

_CREDIT_JOB = "track_credit"


def _credit_schedule(_: Home, values: Settings) -> dg.Definitions:
    @dg.schedule(
        job_name=_CREDIT_JOB,
        cron_schedule=f"45 {values['run.daily_at_hour']} * * *",
        execution_timezone=MEXICO_CITY,
        description="Takes the day's credit position, once the day before is settled.",
    )
    def track_credit_today(context: dg.ScheduleEvaluationContext) -> dg.RunRequest:
        return dg.RunRequest(partition_key=str(context.scheduled_execution_time.date()))

    return dg.Definitions(schedules=[track_credit_today])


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
    Wiring(
        CREDIT,
        _CREDIT_JOB,
        "Sets each participant's liabilities against its guarantees.",
        DAILY.partitions,
        parts_per_run=DAILY.parts_per_run,
        automation=_credit_schedule,
    ),
)
