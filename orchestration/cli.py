"""The `cuadre` command. Each module in `orchestration.commands` is a subcommand."""

import gc
import sys

import click

from cuadre import __version__
from cuadre.errors import CuadreError
from orchestration.options import FolderGroup


@click.group(
    cls=FolderGroup,
    package="orchestration.commands",
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="cuadre")
def cuadre() -> None:
    """Settlement for Mexico's wholesale electricity market.

    Exit 0 is success, 1 is bad data or a failed run, and 2 is a wrong call.
    """


def main() -> None:
    # Importing Dagster and dbt makes millions of objects that last, and the default would scan them again and again.
    gc.set_threshold(200_000, 50, 100)
    try:
        cuadre(prog_name="cuadre")
    except Exception as error:
        if not _is_the_users_to_mend(error):
            raise
        click.echo(error, err=True)
        sys.exit(1)
    finally:
        gc.freeze()  # Nor need they be scanned on the way out.


def _is_the_users_to_mend(error: Exception) -> bool:
    """Bad data, or a disk that is full, read-only or missing a file."""
    import duckdb
    from sqlalchemy.exc import OperationalError

    return isinstance(error, CuadreError | OSError | duckdb.IOException | OperationalError)
