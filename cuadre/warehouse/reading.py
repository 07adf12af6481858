"""Reading what was published, by way of the ledger. The program never reads `cuadre.duckdb`."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from cuadre import catalog
from cuadre.columns import Column, literal, quoted
from cuadre.vocabulary import SOURCE_FILE
from cuadre.warehouse.declaration import Table, View
from cuadre.warehouse.engine import Connection
from cuadre.warehouse.ledger import Ledger, Version


def carried_columns(table: Table) -> tuple[Column, ...]:
    """A carried row's source is the version that it came from."""
    return (*(column for column in table.columns if column.name != SOURCE_FILE.name), SOURCE_FILE)


def rows_sql(columns: Sequence[Column], file_groups: Iterable[Sequence[object]]) -> str:
    """A query with exactly these columns, over groups of files that each share one layout.

    A column that an older file lacks is empty. Files are listed by name, as a glob would count a restated
    day twice.
    """
    empty = ", ".join(f"null::{column.sql_type} as {quoted(column.name)}" for column in columns)
    selects = [f"select {empty} where false"]
    for files in file_groups:
        paths = ", ".join(literal(_as_pattern(str(file))) for file in files)
        selects.append(f"select * from read_parquet([{paths}], hive_partitioning = false)")
    names = ", ".join(quoted(column.name) for column in columns)
    return f"select {names} from ({' union all by name '.join(selects)})"


def table_sql(ledger: Ledger, table: Table, versions: Iterable[Version] | None = None) -> str:
    """A query for a table's rows in these versions, by default the current ones."""
    groups = defaultdict(list)
    for version in ledger.current(table.pipeline).values() if versions is None else versions:
        if table.name in version.tables:
            groups[version.tables[table.name]].append(ledger.file(version, table.name))
    return rows_sql(table.columns, groups.values())


def create_views(db: Connection, ledger: Ledger) -> None:
    """A commented view of the current rows of every published table."""
    declared: list[Table | View] = [*catalog.tables().values(), *catalog.views().values()]
    for table in declared:
        name = quoted(table.name)
        sql = table.sql if isinstance(table, View) else table_sql(ledger, table)
        db.execute(f"create view {name} as {sql}")
        comments = [f"comment on view {name} is {literal(table.description)}"]
        comments += [f"comment on column {name}.{quoted(c.name)} is {literal(c.description)}" for c in table.columns]
        db.execute(";".join(comments))


def stored_columns(pipeline: str) -> dict[str, tuple[Column, ...]]:
    """The columns of everything that a pipeline's version stores: its tables, and the input rows it used."""
    declared = catalog.pipelines()[pipeline]
    return {
        **{table.name: table.columns for table in catalog.tables_of(declared)},
        **{feed.table: feed.table_columns for feed in catalog.feeds_of(declared)},
        **{table.carried_table: carried_columns(table) for table in catalog.carried_into(declared)},
    }


def stored_sql(ledger: Ledger, version: Version, name: str) -> str:
    """A query for one version's rows of a published table or a stored input."""
    file = ledger.file(version, name)
    expected = name in version.tables or file.exists()
    return rows_sql(stored_columns(version.pipeline)[name], [[file]] if expected else [])


def _as_pattern(path: str) -> str:
    """DuckDB takes every path as a glob, so its special characters are put in brackets."""
    return "".join(f"[{character}]" if character in "*?[" else character for character in path)
