"""The rules that compare a feed's rows with one another: repeats, conflicts, overlaps and spacing."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

import pyarrow as pa

from cuadre.columns import quoted
from cuadre.errors import Problem
from cuadre.feeds import folders, limits
from cuadre.feeds.declaration import Feed
from cuadre.feeds.landing import FIRST, LAST
from cuadre.feeds.reading.table import Table
from cuadre.feeds.reading.typed import ASSUMED
from cuadre.warehouse.engine import Connection, records, scalar

CORRECTIONS = "corrections"


def enforce(db: Connection, feed: Feed, tables: Iterable[Table], vital: tuple[int, int]) -> list[Problem]:
    """Leaves one row for each key, and removes the rows at fault. Those of the `vital` days are reported."""
    is_vital = "true"
    if feed.timing and vital != (FIRST, LAST):
        ends = feed.timing.first, feed.timing.last
        first, last = (f"({quoted(name)}::date - date '0001-01-01' + 1)" for name in ends)
        is_vital = f"coalesce({first} <= {vital[1]}, true) and coalesce({last} >= {vital[0]}, true)"
    if not feed.has_readings:
        problems = _settle_repeats(db, feed, tables, is_vital, feed.table)
        return problems + (_overlapping_periods(db, feed) if feed.is_registry else [])
    problems = []
    if _mark_irregular_days(db, feed):
        irregular = f"{feed.table} semi join irregular_days using (meter_id, operating_day)"
        problems += _wrong_spacing(db, feed, is_vital, irregular)
        problems += _settle_repeats(db, feed, tables, is_vital, irregular)
        problems += _overlapping_readings(db, feed, is_vital)
    db.execute("drop table irregular_days")
    return problems


def _names(names: Iterable[str]) -> str:
    return ", ".join(map(quoted, names))


def _shown(value: Any) -> str:
    if value is None:
        return "empty"
    if isinstance(value, datetime):
        return f"{value} UTC"
    return f"{value.normalize():f}" if hasattr(value, "normalize") else str(value)


def _precedence(tables: Iterable[Table]) -> pa.Table:
    """Each source's place in natural order, its rank as a correction, and when it was published."""
    by_source = {table.source: table for table in tables}
    sources = sorted(by_source, key=folders.natural)
    is_correction = [by_source[source].file.lower().split("/")[2:-1][:1] == [CORRECTIONS] for source in sources]
    return pa.table(
        {
            "source_file": sources,
            "_place": range(len(sources)),
            "_correction": [place + 1 if flag else 0 for place, flag in enumerate(is_correction)],
            "_published": pa.array([by_source[s].facts.published for s in sources], pa.timestamp("us")),
        }
    )


def _settle_repeats(db: Connection, feed: Feed, tables: Iterable[Table], is_vital: str, rows: str) -> list[Problem]:
    problems = []
    if _mark_repeated_keys(db, feed, rows):
        db.register("precedence", _precedence(tables))
        _drop_copies(db, feed, rows)
        if _mark_repeated_keys(db, feed, rows):
            problems = _settle_differences(db, feed, is_vital, rows)
        db.unregister("precedence")
    db.execute("drop table repeated")
    return problems


def _mark_repeated_keys(db: Connection, feed: Feed, rows: str) -> bool:
    db.execute(f"""
        create or replace temp table repeated as
        select hash({_names(feed.key)}) as _hash from {rows} group by all having count(*) > 1
    """)
    return bool(scalar(db, "select count(*) from repeated"))


def _drop_copies(db: Connection, feed: Feed, rows: str) -> None:
    """Keeps the best of equal rows. A whole file may be there twice, so this sorts no rows."""
    db.execute(f"""
        delete from {feed.table} where rowid in (
            with sources as (
                select *, row_number() over (order by _correction desc, _published desc, _place) << 32 as _rank
                from precedence
            ), repeats as (
                select {feed.table}.rowid as _row, {feed.table}.* from {rows}
                where hash({_names(feed.key)}) in (from repeated)
            )
            select _row from repeats where _row not in (
                select arg_min(_row, _rank + source_line) from repeats join sources using (source_file)
                group by {_names(column.name for column in feed.columns)}, _published is null
            )
        )
    """)


def _settle_differences(db: Connection, feed: Feed, is_vital: str, rows: str) -> list[Problem]:
    """The last correction wins, then the later publication. Rows still standing must agree."""
    key = _names(feed.key)
    others = [column.name for column in feed.columns if column.name not in feed.key]
    values = "{" + ", ".join(f"{quoted(name)}: {quoted(name)}" for name in (*others, feed.key[0])) + "}"
    db.execute(f"""
        create or replace temp table contest as
        with repeats as (
            select {feed.table}.rowid as _row, {feed.table}.* from {rows} where hash({key}) in (from repeated)
        ), ranked as (
            select *, _correction = max(_correction) over same_key
                and (_correction > 0 or coalesce(_published = max(_published) over same_key, true)) as _stands
            from repeats join precedence using (source_file)
            window same_key as (partition by {key})
        )
        select *, {values} as _values, first(_row) over best_first as _winner
        from ranked
        window best_first as (partition by {key} order by _stands desc, _place, source_line, _row)
    """)
    db.execute("""
        create or replace temp table conflicts as
        select rival.*, winner._values as _first, winner.source_file as _file, winner.source_line as _line
        from contest as rival join contest as winner on winner._row = rival._winner
        where rival._stands and rival._values is distinct from winner._values
    """)
    found = records(db, f"from conflicts where {is_vital} order by _place, source_line limit {limits.PROBLEMS}")
    # A registry's first row stays, so that its id is not also reported as unknown.
    spoilt = "false" if feed.is_registry else "_winner in (select _winner from conflicts)"
    db.execute(f"""
        delete from {feed.table} where rowid in (select _row from contest where _row <> _winner or {spoilt});
        drop table contest; drop table conflicts;
    """)
    problems = []
    for row in found:
        column = next(name for name in others if row[name] != row["_first"][name])
        same = ", ".join(f"{name} {_shown(row[name])}" for name in feed.key)
        other = _shown(row["_first"][column])
        cause = f"It conflicts with {row['_file']}, line {row['_line']}, which has {other} for {same}"
        mend = f"Remove one row, or put the right one in a file under landing/{feed.folder}/{CORRECTIONS}/"
        problems.append(Problem(cause, mend, row["source_file"], row["source_line"], column, _shown(row[column])))
    return problems


def _overlapping_periods(db: Connection, feed: Feed) -> list[Problem]:
    key = [name for name in feed.key if name not in ("valid_from", "valid_to")]
    found = records(
        db,
        f"""
        select *, coalesce(valid_to, date '9999-12-31') as _end,
            arg_max((source_file, source_line, valid_from, valid_to), _end) over earlier as _other
        from {feed.table}
        window earlier as (
            partition by {_names(key) or "true"} order by valid_from, source_file, source_line
            rows between unbounded preceding and 1 preceding
        )
        qualify valid_from <= max(_end) over earlier
        order by source_file, source_line limit {limits.PROBLEMS}
        """,
    )
    problems = []
    for row in found:
        file, line, starts, ends = row["_other"]
        whose = ", ".join(f"{name} {_shown(row[name])}" for name in key) or "the feed"
        period = f"from {starts} to {ends}" if ends else f"from {starts} with no end"
        cause = f"Its validity overlaps that of {file}, line {line}, where {whose} is in force {period}"
        mend = "Give the earlier row a valid_to before this day"
        problems.append(
            Problem(cause, mend, row["source_file"], row["source_line"], "valid_from", str(row["valid_from"]))
        )
    return problems


def _mark_irregular_days(db: Connection, feed: Feed) -> bool:
    """Finds in one pass the meters' days with a gap, a repeat or mixed lengths. No other can be at fault."""
    db.execute(f"""
        create or replace temp table irregular_days as
        select meter_id, operating_day, min(minutes) <> max(minutes) as is_mixed from {feed.table}
        group by all
        having is_mixed or count(*) * min(minutes) < 23 * 60
            or count(*) > bit_count(bitstring_agg((epoch_us({_end(feed)}) // 300000000) & 511, 0, 511))
    """)
    return bool(scalar(db, "select count(*) from irregular_days"))


def _end(feed: Feed) -> str:
    return quoted(feed.clock.starts if feed.clock else "interval_end")


def _wrong_spacing(db: Connection, feed: Feed, is_vital: str, rows: str) -> list[Problem]:
    """A file's day of a meter is refused if its readings all fall on a coarser grid, and fill half of it."""
    db.execute(f"""
        create or replace temp table spaced as
        with days as (
            select meter_id, operating_day, source_file, minutes, min(source_line) as source_line,
                bit_count(bitstring_agg((minute // 5) & 511, 0, 511)) as readings,
                max(minute) - min(minute) as span,
                min(gcd((minute % 60)::tinyint, 60::tinyint)) as spacing,
                bool_and(minute % 10 = 0) as by_10, bool_and(minute % 15 = 0) as by_15
            from (select *, epoch_us({_end(feed)}) // 60000000 as minute from {rows} where {ASSUMED})
            group by all
        )
        from days
        where (by_10 or by_15) and spacing > minutes and readings >= 3 and span // spacing < 2 * readings
    """)
    found = records(db, f"from spaced where {is_vital} order by source_file, source_line limit {limits.PROBLEMS}")
    db.execute(f"""
        delete from {feed.table} as reading using spaced
        where reading.meter_id = spaced.meter_id and reading.operating_day = spaced.operating_day
            and reading.source_file = spaced.source_file;
        drop table spaced;
    """)
    return [
        Problem(
            f"Its readings of {row['operating_day']} are {row['spacing']} minutes apart, "
            f"but the meter's spacing is {row['minutes']} minutes",
            "Correct the meter's minutes in meters, or add a minutes column with what each reading covers",
            row["source_file"],
            row["source_line"],
            "meter_id",
            row["meter_id"],
        )
        for row in found
    ]


def _overlapping_readings(db: Connection, feed: Feed, is_vital: str) -> list[Problem]:
    end = _end(feed)
    db.execute(f"""
        create or replace temp table overlapping as
        select {feed.table}.rowid as _row, {feed.table}.*, lag(source_file) over in_time as _file,
            lag(source_line) over in_time as _line
        from {feed.table} semi join (from irregular_days where is_mixed) using (meter_id, operating_day)
        window in_time as (partition by meter_id, operating_day order by {end})
        qualify lag({end}) over in_time > {end} - to_minutes(minutes)
    """)
    found = records(db, f"from overlapping where {is_vital} order by source_file, source_line limit {limits.PROBLEMS}")
    db.execute(f"""
        delete from {feed.table} using overlapping
        where {feed.table}.meter_id = overlapping.meter_id and {feed.table}.{end} <= overlapping.{end}
            and {feed.table}.{end} > overlapping.{end} - to_minutes(overlapping.minutes);
        drop table overlapping;
    """)
    return [
        Problem(
            f"This {row['minutes']}-minute reading of {row['meter_id']} overlaps the one in {row['_file']}, "
            f"line {row['_line']}",
            "Remove one of them, or correct their minutes",
            row["source_file"],
            row["source_line"],
            "minutes",
            str(row["minutes"]),
        )
        for row in found
    ]
