"""What changed between two versions of a day: its lines, and the input rows and settings behind them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from cuadre import catalog
from cuadre.columns import literal, quoted
from cuadre.market import SYSTEMS
from cuadre.statements.evidence import Lines
from cuadre.statements.versions import Row, Stored, describe, in_local_time
from cuadre.warehouse.engine import create_table, records
from cuadre.warehouse.reading import stored_sql

LINE_KEY = ("system", "account_id", "market", "charge", "reference_id", "variant", "node_id", "hour")
Key = tuple[object, ...]
_PLACE = ("source_file", "source_line")
# A row that moved to another file, or whose period changed around this day, is the same row to the day.
_NOT_CONTENT = (*_PLACE, "input_file", "input_line", "version", "valid_from", "valid_to")
# An hour's surplus is what these lines leave over.
_IN_A_SURPLUS = ("energy", "virtual", "dft")

_MOVED = f"""
    create temp table moved as
    with sides as (select *, false as is_after from ({{before}}) union all select *, true from ({{after}})),
    lines as (
        select {", ".join(LINE_KEY)},
            sum(quantity_mwh) filter (not is_after) as before_mwh,
            sum(quantity_mwh) filter (is_after) as after_mwh,
            max(price) filter (not is_after) as before_price,
            max(price) filter (is_after) as after_price,
            coalesce(sum(amount_mxn) filter (not is_after), 0) as before_mxn,
            coalesce(sum(amount_mxn) filter (is_after), 0) as after_mxn,
            after_mxn - before_mxn as difference_mxn
        from sides
        group by {", ".join(LINE_KEY)}
    )
    from lines
    where difference_mxn <> 0
"""


@dataclass(frozen=True)
class Diff:
    operating_day: str
    before: str
    after: str
    totals: list[Row]
    """What moved, by account, market and charge."""
    line_count: int
    lines: list[Row]
    """The lines that moved most, each with the places of the changed inputs behind it."""
    inputs: list[Row]
    """Each input row that was added, removed or changed."""
    settings: list[Row]
    """Each setting that changed, and the program's version if that did."""


def diff(before: Stored, after: Stored, account: str | None = None, limit: int | None = None) -> Diff:
    ledger = after.ledger
    old, new = (stored_sql(ledger, side.version, "settlement_lines") for side in (before, after))
    condition = "true" if account is None else f"account_id = {literal(account)}"
    after.db.execute(_MOVED.format(before=old, after=new))
    totals = after.records(f"""
        select account_id, market, charge, count(*) as lines, sum(difference_mxn) as difference_mxn
        from moved where {condition} group by all order by account_id, market, charge
    """)
    order = ", ".join(("abs(difference_mxn) desc", *LINE_KEY))
    lines = after.records(f"from moved where {condition} order by {order} limit ?", [limit])
    inputs = _changed_inputs(before, after)
    system = min((row["system"] for row in after.records("from settlement_days")), key=SYSTEMS.index, default="SIN")
    for change in inputs:
        change |= {part: in_local_time(change[part], system) for part in ("key", "before", "after") if change[part]}
    _attribute(lines, inputs, {"before": before, "after": after})
    since, until = (describe(ledger, side.version) for side in (before, after))
    count = sum(total["lines"] for total in totals)
    return Diff(after.version.key, since, until, totals, count, lines, inputs, _changed_settings(before, after))


def _changed_settings(before: Stored, after: Stored) -> list[Row]:
    both = (side.ledger.record(side.version) for side in (before, after))
    old, new = ({**record["settings"], "(Cuadre's version)": record["program"]} for record in both)
    changed = (name for name in sorted({*old, *new}) if old.get(name) != new.get(name))
    return [{"name": name, "before": old.get(name), "after": new.get(name)} for name in changed]


def _changed_inputs(before: Stored, after: Stored) -> list[Row]:
    keys = {feed.table: feed.key for feed in catalog.feeds().values()}
    changes = []
    for table, columns in after.columns.items():
        if table in catalog.tables() or not (before.has_rows(table) or after.has_rows(table)):
            continue
        content = [column.name for column in columns if column.name not in _NOT_CONTENT]
        key = [name for name in keys.get(table, content) if name in content]
        mark = "{" + ", ".join(f"{quoted(name)}: {quoted(name)}" for name in content) + "}"
        stored = (stored_sql(after.ledger, side.version, table) for side in (before, after))
        old, new = (f"(select *, {mark} as _content from ({rows}))" for rows in stored)
        paired: dict[object, dict[str, list[Row]]] = defaultdict(lambda: {"before": [], "after": []})
        for side, own, other in (("before", old, new), ("after", new, old)):
            sql = f"select own.* exclude (_content) from {own} as own anti join {other} using (_content) order by all"
            for row in records(after.db, sql):
                paired[str([row[name] for name in key])][side].append(row)
        for sides in paired.values():
            changes += _changes(table, key, content, sides["before"], sides["after"])
    return changes


def _changes(table: str, key: Sequence[str], content: Sequence[str], old: list[Row], new: list[Row]) -> list[Row]:
    """The rows that share one key, as one change if there is one on each side."""
    pairs: Iterable[tuple[Row | None, Row | None]] = [*((row, None) for row in old), *((None, row) for row in new)]
    if len(old) == len(new) == 1:
        pairs = [(old[0], new[0])]
    return [
        {
            "table": table,
            "change": "changed" if before and after else "added" if after else "removed",
            "key": {name: (after or before or {})[name] for name in key},
            "columns": [n for n in content if n not in key and (before or {}).get(n) != (after or {}).get(n)],
            "before": before,
            "after": after,
        }
        for before, after in pairs
    ]


def _attribute(lines: list[Row], inputs: list[Row], sides: dict[str, Stored]) -> None:
    """Gives each line the changed rows among its evidence, and those of the moved lines that it is a share of."""
    moved, of_surplus = set(), defaultdict(set)
    for row in sides["after"].records("from moved"):
        moved.add(_key(row))
        if row["charge"] in _IN_A_SURPLUS:
            of_surplus[row["system"], row["market"], row["hour"]].add(_key(row))
    direct: dict[Key, set[int]] = defaultdict(set)
    shares_of: dict[Key, set[Key]] = defaultdict(set)
    seen: set[Key] = set()
    waiting = {_key(line) for line in lines if inputs}
    tables = {"settlement_lines", "surpluses", *(change["table"] for change in inputs)}
    while waiting:
        for side, stored in sides.items():
            changed = {(c["table"], _mark(c[side])): at for at, c in enumerate(inputs) if c[side]}
            for key, table, row in _rows_read(stored, waiting, tables):
                if table == "settlement_lines":
                    shares_of[key] |= {_key(row)} & moved
                elif table == "surpluses":
                    shares_of[key] |= of_surplus[row["system"], row["market"], row["hour"]]
                elif (table, _mark(row)) in changed:
                    direct[key].add(changed[table, _mark(row)])
        seen |= waiting
        waiting = {other for key in waiting for other in shares_of[key]} - seen

    for line in lines:
        reached, frontier = set(), {_key(line)}
        while frontier:
            reached |= frontier
            frontier = {other for key in frontier for other in shares_of[key]} - reached
        own = direct[_key(line)]
        others = {at for key in reached for at in direct[key]} - own
        for name, found in (("inputs", own), ("inputs_of_other_lines", others)):
            rows = (inputs[at]["after"] or inputs[at]["before"] for at in sorted(found))
            line[name] = [{column: row.get(column) for column in _PLACE} for row in rows]


def _rows_read(stored: Stored, keys: set[Key], tables: set[str]) -> Iterator[tuple[Key, str, Row]]:
    create_table(stored.db, "wanted", (c for c in stored.columns["settlement_lines"] if c.name in LINE_KEY))
    wanted = [dict(zip(LINE_KEY, key, strict=True)) for key in keys]
    stored.db.execute("insert into wanted by name select unnest(?, recursive := true)", [wanted])
    same = " and ".join(f"wanted.{name} is not distinct from settlement_lines.{name}" for name in LINE_KEY)
    chosen = Lines(stored, f"exists (from wanted where {same})")
    evidence, metering = chosen.evidence(tables), chosen.metering(tables)
    for line in chosen.rows:
        metered = metering.get((line["account_id"], line["reference_id"], line["hour"]), {})
        # The day-ahead market is settled on schedules, so no reading or instruction moves it.
        for table, rows in (*evidence[line["_key"]].items(), *(metered.items() if line["market"] != "MDA" else ())):
            yield from ((_key(line), table, row) for row in rows)


def _key(line: Row) -> Key:
    return tuple(line[name] for name in LINE_KEY)


def _mark(row: Row) -> str:
    """The same for one stored row, in whatever zone its timestamps are shown."""
    return str([value.timestamp() if isinstance(value, datetime) else value for value in row.values()])
