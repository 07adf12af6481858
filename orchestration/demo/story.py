"""Plays the demo's scenes in order."""

import shlex
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import click

from cuadre.demo.market import Market
from cuadre.discovery import collect
from cuadre.home import Home
from cuadre.pipeline import Pipeline
from cuadre.warehouse import views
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
    is_aside: bool = False
    """The later scenes do not wait for it. It may only read the store."""


def running(pipeline: Pipeline, key: object) -> Callable[[Home, Market, bool], str]:
    """A scene's `play` that runs one part of a pipeline, and shows nothing."""

    def play(home: Home, _: Market, verbose: bool) -> str:
        bring_up_to_date(home, pipeline, [str(key)], verbose=verbose)
        return ""

    return play


def tell(home: Home, market: Market, verbose: bool) -> None:
    scenes = sorted(collect(Scene, "orchestration.demo"), key=lambda scene: scene.order)
    with ThreadPoolExecutor(1) as aside, views.put_off(home), opened(home):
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
