"""Writes the reference pages from the declarations: `python -m orchestration.reference`."""

from collections.abc import Iterable, Iterator, Sequence

from cuadre import catalog, settings
from cuadre.columns import Column
from cuadre.warehouse.declaration import Table, View
from cuadre.warehouse.program import ROOT

_NOTE = "<!-- Made from the declarations by `python -m orchestration.reference`. Edit those, not this page. -->"


def pages() -> dict[str, str]:
    made = {"feeds.md": _feeds(), "tables.md": _tables(), "settings.md": _settings()}
    return {name: "\n\n".join([_NOTE, *blocks]) + "\n" for name, blocks in made.items()}


def _feeds() -> Iterator[str]:
    feeds = sorted((feed for feed in catalog.feeds().values() if not feed.reads), key=lambda feed: feed.name)
    yield "# Feeds"
    yield (
        "Each feed is a folder under `landing/`, with files of any name. Columns in *italics* may be absent or empty, "
        "and unknown ones are ignored. [Files](files.md) has the forms that are read, and how repeats and corrections "
        "are handled."
    )
    yield _index((feed.name, feed.pipeline) for feed in feeds)
    for feed in feeds:
        yield f"## {feed.name}"
        yield f"{feed.description} Key: {_codes(feed.key)}."
        rows = ((_name(c), _accepts(c), c.description, ", ".join(c.aliases)) for c in feed.columns)
        yield _grid(("Column", "Values", "Meaning", "Also headed"), rows)


def _tables() -> Iterator[str]:
    declared: list[Table | View] = [*catalog.tables().values(), *catalog.views().values()]
    declared.sort(key=lambda table: table.name)
    yield "# Published tables"
    yield (
        "All are in the default schema of `cuadre.duckdb`, and show the current version. Energy and money are exact "
        "decimals, and a positive amount is paid to the account (Base 17.2.4). Timestamps are UTC. Columns in "
        "*italics* can be null."
    )
    yield _index((table.name, table.pipeline if isinstance(table, Table) else "views") for table in declared)
    for table in declared:
        yield f"## {table.name}"
        yield table.description
        rows = ((_name(c), c.sql_type, f"{c.description} {_codes(c.choices)}".strip()) for c in table.columns)
        yield _grid(("Column", "Type", "Meaning"), rows)


def _settings() -> Iterator[str]:
    yield "# Settings"
    yield (
        "`cuadre.toml` is optional, and `cuadre init` writes one with every setting commented out. A name with a dot "
        "goes under that section: `run.days_per_run` is `days_per_run` under `[run]`. An unknown name is refused."
    )
    rows = (
        (f"`{name}`", "not set" if s.default is None else f"`{settings.as_toml(s.default)}`", s.description)
        for name, s in settings.declared().items()
    )
    yield _grid(("Setting", "Default", "Meaning"), rows)
    yield "## Environment"
    yield _grid(
        ("Variable", "Meaning"),
        (
            ("`CUADRE_HOME`", "The home, where `--home` is not given."),
            ("`CUADRE_WORK_FOLDER`", "This process's working folder, in place of `run.work_folder`."),
            ("`CUADRE_CACHE_FOLDER`", "Where the parsed dbt project is kept. Default: the user's cache folder."),
        ),
    )


def _index(entries: Iterable[tuple[str, str]]) -> str:
    groups: dict[str, list[str]] = {"day": []}
    for name, pipeline in entries:
        groups.setdefault(pipeline, []).append(f"[{name}](#{name})")
    return _grid(("Pipeline", "Names"), ((pipeline, ", ".join(links)) for pipeline, links in groups.items()))


def _name(column: Column) -> str:
    return f"*{column.name}*" if column.optional else column.name


def _accepts(column: Column) -> str:
    facts = [
        _codes(column.choices) or column.kind,
        f"from {column.minimum}" if column.minimum is not None else "",
        f"to {column.maximum}" if column.maximum is not None else "",
        f"in `{column.references}`" if column.references else "",
        f"(`{column.default}` if empty)" if column.default is not None else "",
    ]
    return " ".join(fact for fact in facts if fact)


def _codes(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _grid(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in (header, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(header), *lines[1:]])


if __name__ == "__main__":
    for name, text in pages().items():
        (ROOT / "docs" / name).write_text(text, encoding="utf-8")
