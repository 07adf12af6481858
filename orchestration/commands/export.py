from datetime import date
from pathlib import Path

import click

from cuadre.home import Home
from orchestration import options


@click.command("export")
@click.argument("target", type=click.Path(path_type=Path))
@click.option(
    "--format",
    "kind",
    type=click.Choice(["duckdb", "parquet", "csv"]),
    default="duckdb",
    show_default=True,
    help="One DuckDB file, or a folder with a file for each table.",
)
@click.option("--table", "tables", multiple=True, help="Only this table. May be repeated.")
@click.option("--from", "first", type=options.Day(), help="In tables with an operating_day, only from this day.")
@click.option("--to", "last", type=options.Day(), help="And only up to this one.")
@click.option("--overwrite", is_flag=True, help="Replace files that are already there.")
@options.in_home
def command(
    home: Home, target: Path, kind: str, tables: tuple[str, ...], first: date | None, last: date | None, overwrite: bool
) -> None:
    """Copy the published tables to TARGET, to be used without this home."""
    from cuadre.reports.export import export, published_tables
    from cuadre.reports.values import counted
    from cuadre.warehouse.ledger import Ledger

    target, known = target.expanduser().resolve(), published_tables()
    if unknown := [name for name in tables if name not in known]:
        raise click.UsageError(f"There is no table {unknown[0]}. The tables are {', '.join(known)}.")
    if first and last and last < first:
        raise click.UsageError(f"--to {last} is before --from {first}.")
    kept = (home.database, home.settings_file, home.store, home.landing, home.scratch)
    if any(target.is_relative_to(path.resolve()) for path in kept):
        raise click.UsageError(f"{target} is part of the home. Export to somewhere else.")
    if kind == "duckdb" and (target.is_dir() or target.suffix.lower() in (".csv", ".parquet")):
        raise click.UsageError("Give a DuckDB file's name, or a folder with --format csv or --format parquet.")
    names = list(dict.fromkeys(tables or known))
    files = [target] if kind == "duckdb" else [target / f"{name}.{kind}" for name in names]
    if not overwrite and (taken := [file for file in files if file.exists()]):
        raise click.UsageError(f"{taken[0]} is already there. --overwrite replaces it.")
    counts = export(Ledger.read(home), target, kind, names, first, last)
    click.echo(f"Wrote {counted(len(counts), 'table')} with {counted(sum(counts.values()), 'row')} to {target}")
