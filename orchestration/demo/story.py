"""Writes the demo's home, and plays its scenes in order."""

import gc
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import import_module

import click

from cuadre.demo.market import Market, simulate
from cuadre.demo.writer import write_demo
from cuadre.discovery import collect
from cuadre.home import Home
from cuadre.pipeline import Pipeline
from cuadre.warehouse import views
from data_quality import judge
from orchestration import dbt
from orchestration.demo.fork import a_copy
from orchestration.instance import opened
from orchestration.launch import bring_up_to_date

THE_WEEK, THE_END = 50, 100


@dataclass(frozen=True)
class Scene:
    order: int
    play: Callable[[Home, Market, bool], str]
    """Given the home, the market and `--verbose`, does its work and returns what to show. Safe to repeat."""
    try_next: tuple[tuple[str, str], ...] = ()
    """Commands, without `cuadre` and `--home`, and what each is for."""
    aside_until: int | None = None
    """If the scenes before this order neither need it nor change what it reads, another process plays it meanwhile."""


def running(pipeline: Pipeline, key: object) -> Callable[[Home, Market, bool], str]:
    """A scene's `play` that runs one part of a pipeline, and shows nothing."""

    def play(home: Home, _: Market, verbose: bool) -> str:
        bring_up_to_date(home, pipeline, [str(key)], verbose=verbose)
        return ""

    return play


def _import_for_both_processes() -> None:
    """What they make is frozen, as the collector's scans would find no garbage, and would copy the shared pages."""
    gc.disable()
    import_module("orchestration.event_log")
    dbt.preload()
    gc.freeze()
    gc.enable()


def _parse_the_models() -> str:
    dbt.parsed()
    return ""


def _play(home: Home, scenes: Sequence[Scene], verbose: bool) -> list[str]:
    market = simulate()
    plays = {scene: partial(scene.play, home, market, verbose) for scene in scenes}
    _import_for_both_processes()
    with a_copy(home, [_parse_the_models, *plays.values()]) as copy:
        copy.start(_parse_the_models)
        write_demo(home, market)
        import_module("orchestration.assets.models")
        with opened(home):
            for scene in scenes:
                for awaited in scenes:
                    if awaited.aside_until == scene.order:
                        copy.result(plays[awaited])
                (copy.start if scene.aside_until else copy.result)(plays[scene])
        return [copy.result(plays[scene]) for scene in scenes]


def tell(home: Home, verbose: bool) -> None:
    judge.start()
    scenes = sorted(collect(Scene, "orchestration.demo"), key=lambda scene: scene.order)
    with views.put_off(home):
        shown = _play(home, scenes, verbose)
    click.echo("\nA synthetic market: every name and figure is made up.\n")
    click.echo("\n\n".join(text for text in shown if text))
    click.echo(
        f"\nTry next (with uv, put `uv run` before `cuadre`):\n  export CUADRE_HOME={shlex.quote(str(home.root))}"
    )
    # The daily loop comes first, and the periodic markets, which ran before it, last.
    by_interest = sorted(scenes, key=lambda scene: scene.order < THE_WEEK)
    for command, purpose in (suggestion for scene in by_interest for suggestion in scene.try_next):
        click.echo(f"  cuadre {command}  # {purpose}")
