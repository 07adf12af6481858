"""The rules that follow from a feed's declaration."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from cuadre.columns import Column, literal, quoted
from cuadre.feeds.declaration import DATED, Feed
from data_quality.rule import Rule


def base_rules(feed: Feed, loaded: Mapping[str, Feed], pipeline: str) -> Iterator[Rule]:
    """`loaded` holds the feeds of the same run, which are all that a reference can be checked against."""
    rule = partial(Rule, table=feed.table, pipeline=pipeline, needs_rows=True)
    rows = _rows_of_the_run(feed)

    broken = " ".join(f"when {test} then {literal(c.name)}" for c in feed.columns if (test := _out_of_bounds(c)))
    if broken:
        yield rule(
            f"{feed.name}_values_are_as_declared",
            rows=f"select source_file, source_line, case {broken} end as broken from {rows} where broken is not null",
            cause="Its {broken} is empty or not among the values that the feed allows",
        )

    key = ", ".join(map(quoted, feed.key))
    suspects = _METERS_WITH_REPEATS if feed.has_readings else _HASHES_WITH_REPEATS
    yield rule(
        f"{feed.name}_keys_are_unique",
        rows=f"""
            select source_file, source_line from {rows}
            semi join {suspects.format(key=key, rows=rows)}
            qualify count(*) over (partition by {key}) > 1
        """,
        cause=f"Another row has the same {', '.join(feed.key)}",
    )

    for column in feed.columns:
        if target := loaded.get(column.references or ""):
            name = quoted(column.name)
            yield rule(
                f"{feed.name}_{column.name}_is_known",
                rows=f"""
                    with unknown as (
                        select distinct {name} from {rows} except select {quoted(target.key[0])} from {target.table}
                    )
                    select {name}, source_file, min(source_line) as source_line
                    from {rows} semi join unknown using ({name})
                    group by all
                """,
                cause=f"The {target.name} feed has no such id",
                mend=f"Correct it, or add it to landing/{target.name}/",
                column=column.name,
            )

    names = {column.name: column.kind for column in feed.columns}
    if names.get("hour") == "hour" and "operating_day" in names:
        hour_rule = rule(
            f"{feed.name}_hours_exist",
            rows="",
            cause="{operating_day} has {hours} hours in {system}",
            mend="Number the hours as they elapse, from 1",
            column="hour",
        )
        if "system" in names:
            yield replace(hour_rule, rows=_HOURS.format(rows=rows))
        elif "resource_id" in names and "resources" in loaded:
            yield replace(hour_rule, rows=_HOURS.format(rows=_WITH_SYSTEM.format(rows=rows)))


_HASHES_WITH_REPEATS = """(
    select hash({key}) as repeated from {rows} group by all having count(*) > 1
) on hash({key}) = repeated"""

# Millions of readings need no hash table: a meter's day fits in a few hundred bits.
_METERS_WITH_REPEATS = """(
    select meter_id from {rows}
    group by meter_id, operating_day
    having bit_count(bitstring_agg(epoch_ms(interval_end) // 300000 % 320, 0, 319)) < count(*)
) using (meter_id)"""

_HOURS = """
    with lengths as (
        select operating_day, system, hours_in_day(operating_day, time_zone) as hours from run_days cross join systems
    )
    select operating_day, system, hours, hour, source_file, min(source_line) as source_line
    from {rows} join lengths using (operating_day, system)
    where hour > 23 and hour > hours
    group by all
"""

_WITH_SYSTEM = """(
    select given.*, resources.system
    from {rows} as given
    join raw_resources as resources
        on resources.resource_id = given.resource_id
        and in_force(given.operating_day, resources.valid_from, resources.valid_to)
)"""


def _rows_of_the_run(feed: Feed) -> str:
    """A fault in a row for other days does not stop this run."""
    timing = feed.timing
    if timing is None or (timing.margin_is_vital and timing != DATED):
        return feed.table
    first, last = quoted(timing.first), quoted(timing.last)
    return f"""(
        from {feed.table}
        where {first} <= (select max(operating_day) from run_days)
            and coalesce({last}, date '9999-12-31') >= (select min(operating_day) from run_days)
    )"""


def _out_of_bounds(column: Column) -> str:
    name = quoted(column.name)
    tests = [
        f"{name} is null" if not column.optional or column.default is not None else "",
        f"{name} not in ({', '.join(map(literal, column.choices))})" if column.choices else "",
        f"{name} < {column.minimum}" if column.minimum is not None else "",
        f"{name} > {column.maximum}" if column.maximum is not None else "",
    ]
    return " or ".join(test for test in tests if test)
