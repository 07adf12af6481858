"""The stored rows behind settlement lines. Nothing is computed here: rows are only picked."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from cuadre import catalog
from cuadre.columns import literal, quoted
from cuadre.statements.versions import Row, Stored

Evidence = dict[str, list[Row]]
"""Rows by table."""
MeteredHour = tuple[str, str, int | None]
"""An account, a resource, and an hour or the whole day."""
PLACES = (("input_file", "input_line"), ("source_file", "source_line"))
"""The columns that say where a row came from: a result's input, or else an input's own place."""

_CHOSEN = """
    create or replace temp table chosen as
    select *, row_number() over (order by account_id, market, charge, reference_id, hour, variant, node_id) as _key
    from settlement_lines
    where {condition};

    create or replace temp table spans as
    select *, row_number() over (order by account_id, resource_id, hour) as _key
    from (
        select distinct
            account_id, reference_id as resource_id, hour, operating_day as day,
            day_start(operating_day, time_zone) + to_hours(coalesce(hour, 1) - 1) as opens,
            day_start(operating_day, time_zone) + to_hours(coalesce(hour, hours_in_day(operating_day, time_zone)))
                as closes
        from chosen join systems using (system)
        where reference_id in (select resource_id from raw_resources)
    )
"""

_OF_RESOURCE = "spans join {table} as found on found.resource_id = spans.resource_id"
_IN_HOUR = f"{_OF_RESOURCE} where found.hour = coalesce(spans.hour, found.hour)"
_IN_FORCE = f"{_OF_RESOURCE} where in_force(spans.day, valid_from, valid_to)"

# An event counts from the nearest 5 minutes (UPC 2.5.5), so it can start 150 seconds either side of its stamp.
_METERING = {
    "metered_hourly": _IN_HOUR,
    "segregation_intervals": f"{_OF_RESOURCE} where (found.hour, found.account_id) = (spans.hour, spans.account_id)",
    "raw_shares": _IN_FORCE,
    "raw_regulation_limits": _IN_FORCE,
    "raw_meters": _IN_FORCE,
    "raw_etags": _IN_HOUR,
    # The hour's readings and, where a gap is interpolated, the nearest on either side.
    "raw_measurements": """
        spans
        join (select distinct meter_id, resource_id from raw_meters) as meters using (resource_id)
        join {table} as found
            on found.meter_id = meters.meter_id
            and interval_end between opens - interval 1 hour and closes + interval 2 hour
        left join metered_hourly as metered on metered.resource_id = spans.resource_id and metered.hour = spans.hour
        qualify (interval_end > opens and interval_end <= closes)
            or metered.estimate = 'interpolated' and interval_end in (
            max(interval_end) filter (interval_end <= opens) over (partition by spans._key, found.meter_id),
            min(interval_end) filter (interval_end > closes) over (partition by spans._key, found.meter_id)
        )
    """,
    # Every share's: those given in the hour, and the mode and the instruction in force at its start.
    "raw_instructions": f"""
        {_OF_RESOURCE}
        where issued_at < closes - interval 149 second
        qualify issued_at >= least(opens + interval 151 second, max(issued_at) filter (
            issued_at < opens + interval 151 second and mode not in ('PARO', 'RELIABILITY_UP', 'RELIABILITY_DOWN')
        ) over (partition by spans._key, found.account_id))
            or issued_at = max(issued_at) filter (issued_at < opens + interval 151 second)
                over (partition by spans._key, found.account_id)
    """,
    "raw_licences": f"""
        {_OF_RESOURCE}
        where starts_at < closes - interval 149 second and ends_at >= opens + interval 151 second
    """,
}


class Lines:
    """Some of a version's lines. Each has a `_key`, by which its evidence is found."""

    def __init__(self, stored: Stored, condition: str) -> None:
        self.stored = stored
        stored.records(_CHOSEN.format(condition=condition))
        self.rows = stored.records("from chosen order by _key")

    def evidence(self, tables: Sequence[str] | None = None) -> dict[int, Evidence]:
        """What each line's charge names, by the line's key."""
        found: dict[int, Evidence] = defaultdict(dict)
        for table, sql in self._of_charges(tables):
            self._collect(found, table, sql)
        return found

    def metering(self, tables: Sequence[str] | None = None) -> dict[MeteredHour, Evidence]:
        """How each resource's hour was metered, instructed and shared out."""
        found: dict[int, Evidence] = defaultdict(dict)
        for table, sql in self._of_resources(tables):
            self._collect(found, table, sql)
        spans = self.stored.records("select _key, account_id, resource_id, hour from spans order by _key")
        return {(span["account_id"], span["resource_id"], span["hour"]): found[span["_key"]] for span in spans}

    def sources(self) -> dict[tuple[str, str] | str, dict[str, set[int]]]:
        """The lines of each file that are behind each market's charge, and behind each resource."""
        names = {table: {column.name for column in columns} for table, columns in self.stored.columns.items()}
        places = {table: place for table in names for place in reversed(PLACES) if place[0] in names[table]}
        found: dict[Any, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
        for queries, keys, whose in (
            (self._of_charges(list(places)), "chosen", "(market, charge)"),
            (self._of_resources(list(places)), "spans", "resource_id"),
        ):
            for table, sql in queries:
                file, line = places[table]
                for row in self.stored.records(f"""
                    select whose, {file} as file, {f"list(distinct {line})" if line in names[table] else "[]"} as lines
                    from ({sql}) join (select _key, {whose} as whose from {keys}) using (_key)
                    where {file} is not null
                    group by whose, {file}
                """):
                    found[row["whose"]][row["file"]].update(row["lines"])
        return found

    def _of_charges(self, tables: Sequence[str] | None) -> Iterator[tuple[str, str]]:
        present = {(row["charge"], row["market"]) for row in self.rows}
        for charge in catalog.charges():
            for evidence in charge.evidence if (charge.name, charge.market) in present else ():
                if self._is_wanted(evidence.table, tables):
                    yield evidence.table, evidence_sql(evidence.table, evidence.where, charge.name, charge.market)

    def _of_resources(self, tables: Sequence[str] | None) -> Iterator[tuple[str, str]]:
        for table, rows in _METERING.items():
            if self._is_wanted(table, tables):
                yield table, f"select spans._key, found.* from {rows.format(table=table)}"

    def _is_wanted(self, table: str, tables: Sequence[str] | None) -> bool:
        return (tables is None or table in tables) and self.stored.has_rows(table)

    def _collect(self, found: dict[int, Evidence], table: str, sql: str) -> None:
        for row in self.stored.records(f"select distinct * from ({sql}) order by all"):
            found[row.pop("_key")].setdefault(table, []).append(row)


def place_of(row: Row) -> tuple[str, int | None] | None:
    return next(((row[file], row.get(line)) for file, line in PLACES if row.get(file)), None)


def evidence_sql(table: str, where: str, charge: str, market: str) -> str:
    """The line is one struct, so that a bare name in the condition is always the table's column."""
    return f"""
        select _key, {quoted(table)}.*
        from {quoted(table)}, (
            select _key, chosen as line from chosen where charge = {literal(charge)} and market = {literal(market)}
        )
        where {where}
    """
