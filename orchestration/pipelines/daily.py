"""The daily job, its schedule and its sensor."""

import json
from collections.abc import Iterator
from datetime import timedelta

import dagster as dg

from cuadre.home import Home
from cuadre.market import FIRST_DAY, TIME_ZONES
from cuadre.pipelines.daily import DAY
from cuadre.settings import Settings
from cuadre.warehouse.backlog import in_runs, touched_days
from cuadre.warehouse.inputs import Inputs
from orchestration.wiring import Wiring, range_tags

JOB = "settle_days"
MEXICO_CITY = TIME_ZONES["SIN"]


def _automation(home: Home, values: Settings) -> dg.Definitions:
    @dg.schedule(
        job_name=JOB,
        cron_schedule=f"0 {values['run.daily_at_hour']} * * *",
        execution_timezone=MEXICO_CITY,
        description="Settles the day before.",
    )
    def settle_yesterday(context: dg.ScheduleEvaluationContext) -> dg.RunRequest:
        return dg.RunRequest(partition_key=str(context.scheduled_execution_time.date() - timedelta(days=1)))

    @dg.sensor(
        job_name=JOB,
        minimum_interval_seconds=60,
        description="Runs the days whose files, settings or rights are new, changed or gone.",
    )
    def settle_touched_days(context: dg.SensorEvaluationContext) -> Iterator[dg.RunRequest]:
        inputs = Inputs.now(home, DAY)
        marks = {day: inputs.mark(DAY.part(str(day))) for day in touched_days(inputs)}
        asked = json.loads(context.cursor or "{}")
        for days in in_runs(sorted(marks), values["run.days_per_run"]):
            # A run that failed is not asked for again until something in it changes.
            if any(asked.get(str(day)) != marks[day] for day in days):
                yield dg.RunRequest(tags=range_tags(str(days[0]), str(days[-1])))
        context.update_cursor(json.dumps({str(day): mark for day, mark in marks.items()}))

    return dg.Definitions(schedules=[settle_yesterday], sensors=[settle_touched_days])


WIRING = Wiring(
    DAY,
    JOB,
    "Ingests, segregates, settles and publishes operating days.",
    # Up to tomorrow, whose day-ahead market has cleared.
    dg.DailyPartitionsDefinition(start_date=str(FIRST_DAY), timezone=MEXICO_CITY, end_offset=2),
    has_models=True,
    parts_per_run=lambda values: values["run.days_per_run"],
    automation=_automation,
    freshness=dg.FreshnessPolicy.time_window(fail_window=timedelta(hours=48), warn_window=timedelta(hours=26)),
)
