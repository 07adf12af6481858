"""One module for each periodic market, named as its subcommand, with a `command`."""

import click

from orchestration.options import FolderGroup


@click.group("clear", cls=FolderGroup, package=__name__)
def command() -> None:
    """Clear a periodic market."""
