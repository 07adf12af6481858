"""Writes the demo's home, and plays its scenes in order."""

import shlex
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from importlib import import_module

import click

from cuadre import catalog, settings
from cuadre.demo.market import Market, simulate
from cuadre.demo.writer import write_demo
from cuadre.discovery import collect
from cuadre.feeds.landing import survey
from cuadre.home import Home
from cuadre.pipeline import Pipeline
from cuadre.warehouse import views
from data_quality import judge
from orchestration import dbt
from orchestration.demo.fork import in_a_copy
from orchestration.instance import opened
from orchestration.launch import bring_up_to_date


@dataclass(frozen=True)
class Scene:
    order: int
    """The week is settled at 50."""
    play: Callable[[Home, Market, bool], str]
    """Given the home, the market and `--verbose`, does its work and returns what to show. Safe to repeat."""
    try_next: tuple[tuple[str, str], ...] = ()
    """Commands, without `cuadre` and `--home`, and what each is for."""
    is_early: bool = False
    """It needs no other scene and no dbt model, so it is played before its turn too."""
    is_aside: bool = False
    """The later scenes do not wait for it. It may only read the store."""


def running(pipeline: Pipeline, key: object) -> Callable[[Home, Market, bool], str]:
    """A scene's `play` that runs one part of a pipeline, and shows nothing."""

    def play(home: Home, _: Market, verbose: bool) -> str:
        bring_up_to_date(home, pipeline, [str(key)], verbose=verbose)
        return ""

    return play


def _set_the_stage(home: Home, market: Market, early: Sequence[Scene], verbose: bool) -> None:
    """Does all that needs no dbt while dbt is imported and parses its project."""

    def without_dbt() -> None:
        write_demo(home, market)
        with opened(home):
            for scene in early:
                scene.play(home, market, verbose)
        survey(home, settings.load(home), catalog.feeds().values())

    import_module("orchestration.event_log")  # Dagster and its storage, once for both.
    with in_a_copy(without_dbt):
        import_module("orchestration.assets.models")
        dbt.manifest_json()


def tell(home: Home, verbose: bool) -> None:
    judge.start()
    market, scenes = simulate(), sorted(collect(Scene, "orchestration.demo"), key=lambda scene: scene.order)
    # The pool starts no thread until a scene is set aside, so the process can still be copied.
    with ThreadPoolExecutor(1) as aside, views.put_off(home):
        _set_the_stage(home, market, [scene for scene in scenes if scene.is_early], verbose)
        with opened(home):
            started = [
                aside.submit(scene.play, home, market, verbose) if scene.is_aside else scene.play(home, market, verbose)
                for scene in scenes
            ]
    shown = [text if isinstance(text, str) else text.result() for text in started]
    click.echo("\nA synthetic market: every name and figure is made up.\n")
    click.echo("\n\n".join(text for text in shown if text))
    click.echo(
        f"\nTry next (with uv, put `uv run` before `cuadre`):\n  export CUADRE_HOME={shlex.quote(str(home.root))}"
    )
    # The daily loop comes first, and the periodic markets, which ran before it, last.
    by_interest = sorted(scenes, key=lambda scene: scene.order < 50)
    for command, purpose in (suggestion for scene in by_interest for suggestion in scene.try_next):
        click.echo(f"  cuadre {command}  # {purpose}")
