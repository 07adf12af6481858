import sys
from itertools import islice

import click

from cuadre.home import Home
from orchestration import options

SHOWN_ROWS = 200


@click.command("sql")
@click.argument("query", required=False)
@click.option("--format", "kind", type=click.Choice(["table", "csv", "json"]), default="table", show_default=True)
@options.in_home
def command(home: Home, query: str | None, kind: str) -> None:
    """Query the published tables, in DuckDB's SQL.

    With no QUERY it lists the tables, and with - it reads one from standard input.
    """
    import duckdb

    from cuadre.errors import CuadreError
    from cuadre.reports.export import is_one_query, published, streamed
    from cuadre.reports.text import text_table
    from cuadre.reports.values import as_json, write_csv
    from cuadre.warehouse.ledger import Ledger

    listing = "select view_name as table, comment as description from duckdb_views() where not internal order by 1"
    text = sys.stdin.read() if query == "-" else query or listing
    with published(Ledger.read(home)) as db:
        try:
            if not is_one_query(db, text):
                raise click.UsageError("Give one query. The published tables cannot be changed.")
            header, rows = streamed(db.execute(text))
            if kind == "csv":
                write_csv(sys.stdout, header, rows)
            elif kind == "json":
                if len(set(header)) < len(header):
                    raise click.UsageError("For JSON, give each column a name of its own.")
                click.echo(as_json([dict(zip(header, row, strict=True)) for row in rows]))
            else:
                click.echo(text_table(header, islice(rows, SHOWN_ROWS)))
                if next(rows, None):
                    click.echo(f"Only the first {SHOWN_ROWS} rows are shown. --format csv gives them all.", err=True)
        except duckdb.ProgrammingError as error:
            raise click.UsageError(str(error)) from None
        except duckdb.Error as error:
            raise CuadreError(str(error)) from None
