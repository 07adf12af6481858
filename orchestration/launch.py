"""Runs a pipeline's job from the command line."""

from collections.abc import Sequence

import click

from cuadre import settings
from cuadre.errors import CuadreError
from cuadre.home import Home
from cuadre.pipeline import Pipeline
from cuadre.warehouse.inputs import Inputs
from data_quality import judge
from orchestration.instance import opened, watched_run


def bring_up_to_date(
    home: Home, pipeline: Pipeline, keys: Sequence[str], *, force: bool = False, verbose: bool = False
) -> None:
    """One run for these consecutive partitions. Those at either end that cannot have changed are left out."""
    parts = [pipeline.part(key) for key in keys]
    stale = [part.key for part in (parts if force else Inputs.now(home, pipeline).stale(parts))]
    if stale:
        launch(home, pipeline, stale[0], stale[-1], verbose=verbose)


def launch(home: Home, pipeline: Pipeline, first_key: str, last_key: str, *, verbose: bool = False) -> None:
    span = first_key if first_key == last_key else f"{first_key} to {last_key}"

    def progress(doing: str) -> None:
        click.echo(f"{span}: {doing}", err=True)

    progress("starting")
    judge.start()
    from orchestration.wiring import definitions, range_tags, wirings

    wiring = wirings()[pipeline.name]
    job = definitions(home, settings.load(home), [wiring], progress).resolve_job_def(wiring.job)
    with opened(home) as instance, watched_run(instance, home) as tags:
        result = job.execute_in_process(
            run_config={"loggers": {"console": {"config": {"log_level": "DEBUG" if verbose else "CRITICAL"}}}},
            instance=instance,
            tags=tags | range_tags(first_key, last_key),
            raise_on_error=False,
        )
    if result.success:
        return
    for event in result.get_step_failure_events():
        if known := event.step_failure_data.user_failure_data:
            raise CuadreError(f"{known.description}\nThe run of {span} stopped. What was published before is intact.")
    errors = (getattr(event.event_specific_data, "error", None) for event in result.all_events)
    causes = [(error.cause or error).message.strip() for error in errors if error]
    raise CuadreError(f"The run of {span} failed. --verbose shows more.\n{causes[0] if causes else ''}")
