"""What the commands share. A command's module imports its work late, so that `--help` stays quick."""

import importlib
import pkgutil
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime
from functools import wraps
from pathlib import Path
from typing import Any

import click

from cuadre.home import Home
from cuadre.market import days_between

Command = Callable[..., None]


class FolderGroup(click.Group):
    """A group whose subcommands are the `command` of each module in a package."""

    def __init__(self, *arguments: Any, package: str, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.package = package

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(importlib.import_module(self.package).__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = importlib.import_module(f"{self.package}.{cmd_name}").command
        return command


class Day(click.ParamType):  # type: ignore[type-arg]
    name = "day"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> date:
        try:
            return value if isinstance(value, date) else datetime.strptime(value, "%Y-%m-%d").date()
        except ValueError:
            self.fail(f"{value!r} is not a date written YYYY-MM-DD.", param, ctx)


home_path = click.option(
    "--home",
    type=click.Path(file_okay=False, path_type=Path),
    envvar="CUADRE_HOME",
    help="The home folder. Default: CUADRE_HOME, else the current folder.",
)
verbose = click.option("--verbose", is_flag=True, help="Show Dagster's and dbt's logs.")
force = click.option("--force", is_flag=True, help="Run even if nothing has changed.")


def in_home(command: Command) -> Command:
    """Passes an existing `home`, after writing its views anew if it has been moved or copied."""

    @home_path
    @wraps(command)
    def opened(home: Path | None, **options: Any) -> None:
        from cuadre.warehouse import views

        found = Home.at(home or ".")
        if not (found.landing.is_dir() or found.store.is_dir()):
            raise click.UsageError(f"{found.root} is not a home: it has no landing folder. `cuadre init` makes one.")
        with suppress(PermissionError):  # A read-only home can still be read through its ledger.
            views.refresh(found)
        command(home=found, **options)

    return opened


def day_range(command: Command) -> Command:
    """Passes `days`, from `--from` and `--to`."""

    @click.option("--from", "first", type=Day(), required=True, help="The first operating day, as YYYY-MM-DD.")
    @click.option("--to", "last", type=Day(), help="The last one, included. Default: the first.")
    @wraps(command)
    def ranged(first: date, last: date | None, **options: Any) -> None:
        if last and last < first:
            raise click.UsageError(f"--to {last} is before --from {first}.")
        command(days=days_between(first, last or first), **options)

    return ranged
