"""Dagster's Celery run launcher, able to tell that a worker is gone. It needs the `cluster` extra."""

from dagster import DagsterRun
from dagster._core.launcher import CheckRunHealthResult, WorkerStatus  # Not exported, yet every launcher returns them.
from dagster_celery.launcher import CeleryRunLauncher
from dagster_celery.tags import DAGSTER_CELERY_TASK_ID_TAG

ANSWER_SECONDS = 20


class RunLauncher(CeleryRunLauncher):
    def check_run_worker_health(self, run: DagsterRun) -> CheckRunHealthResult:
        """Celery says STARTED for ever of a task whose whole worker died, so the worker itself is asked.

        One that is only slow to answer has its run retried needlessly, and a repeated run publishes nothing new.
        """
        health = super().check_run_worker_health(run)
        if health.status != WorkerStatus.RUNNING:
            return health
        task_id = run.tags[DAGSTER_CELERY_TASK_ID_TAG]
        worker = (self.celery.AsyncResult(task_id).info or {}).get("hostname")
        answers = self.celery.control.inspect([worker], timeout=ANSWER_SECONDS, limit=1).query_task(task_id)
        if task_id in (answers or {}).get(worker, {}):
            return health
        # The task may have ended while the question was on its way.
        health = super().check_run_worker_health(run)
        if health.status != WorkerStatus.RUNNING:
            return health
        return CheckRunHealthResult(WorkerStatus.FAILED, f"The worker {worker} no longer has this run.")
