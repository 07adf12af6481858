"""The stored rows behind settlement lines. Nothing is computed here: rows are only picked."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from cuadre import catalog
from cuadre.columns import quoted
from cuadre.statements.versions import Row, Stored, in_local_time

Evidence = dict[str, list[Row]]
"""Rows by table."""
MeteredHour = tuple[str, str, int | None]
"""An account, a resource, and an hour or the whole day."""
PLACES = (("input_file", "input_line"), ("source_file", "source_line"))
"""The columns that say where a row came from: a result's input, or else an input's own place."""

_CHOSEN = """
    create or replace temp table chosen as
    select *, row_number() over (order by account_id, market, charge, reference_id, hour, variant, node_id) as _key,
        coalesce(reference_id in (select resource_id from raw_resources), false) as _is_metered
    from settlement_lines
    where {condition};

    create or replace temp table spans as
    select *, row_number() over (order by account_id, resource_id, hour) as _key
    from (
        select distinct
            account_id, reference_id as resource_id, hour, system, operating_day as day,
            day_start(operating_day, time_zone) + to_hours(coalesce(hour, 1) - 1) as opens,
            day_start(operating_day, time_zone) + to_hours(coalesce(hour, hours_in_day(operating_day, time_zone)))
                as closes
        from chosen join systems using (system)
        where _is_metered
    )
"""

_OF_RESOURCE = "spans join {table} as found on found.resource_id = spans.resource_id"
_IN_HOUR = f"{_OF_RESOURCE} where found.hour = coalesce(spans.hour, found.hour)"
_IN_FORCE = f"{_OF_RESOURCE} where in_force(spans.day, valid_from, valid_to)"

# An event counts from the nearest 5 minutes (UPC 2.5.5), so it can start 150 seconds either side of its stamp.
_METERING = {
    "metered_hourly": _IN_HOUR,
    "segregation_intervals": f"{_IN_HOUR} and found.account_id = spans.account_id",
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
_OF_RESOURCES = {
    table: f"select spans._key, found.* from {rows.format(table=table)}" for table, rows in _METERING.items()
}


class Lines:
    """Some of a version's lines. Each has a `_key`, by which its evidence is found."""

    def __init__(self, stored: Stored, condition: str) -> None:
        self.stored = stored
        stored.records(_CHOSEN.format(condition=condition))
        self.rows = stored.records("from chosen order by _key")

    def evidence(self, tables: Collection[str] | None = None) -> dict[int, Evidence]:
        """What each line's charge names, by the line's key. A resource's own metering is left to `metering`."""
        return self._collect(self._of_charges(), tables, "chosen")

    def metering(self, tables: Collection[str] | None = None) -> dict[MeteredHour, Evidence]:
        """How each resource's hour was metered, instructed and shared out."""
        found = self._collect(_OF_RESOURCES, tables, "spans")
        spans = self.stored.records("select _key, account_id, resource_id, hour from spans order by _key")
        return {(span["account_id"], span["resource_id"], span["hour"]): found[span["_key"]] for span in spans}

    def sources(self) -> dict[tuple[str, str] | str, dict[str, set[int]]]:
        """The lines of each file that are behind each market's charge, and behind each resource."""
        found: dict[Any, dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
        sides = ((self._of_charges(), "chosen", "(market, charge)"), (_OF_RESOURCES, "spans", "resource_id"))
        for queries, keys, whose in sides:
            for table, sql in queries.items():
                names = {column.name for column in self.stored.columns[table]}
                file, line = next((place for place in PLACES if place[0] in names), (None, None))
                if file is None or not self.stored.has_rows(table):
                    continue
                for row in self.stored.records(f"""
                    select whose, {file} as file, {f"list(distinct {line})" if line in names else "[]"} as lines
                    from ({sql}) join (select _key, {whose} as whose from {keys}) using (_key)
                    where {file} is not null
                    group by whose, {file}
                """):
                    found[row["whose"]][row["file"]].update(row["lines"])
        return found

    def _of_charges(self) -> dict[str, str]:
        """One query for each table. Charges share most of their conditions, and each is run only once."""
        charges = {(charge.name, charge.market): charge for charge in catalog.charges()}
        keys: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        for row in self.rows:
            charge = charges.get((row["charge"], row["market"]))
            for evidence in charge.evidence if charge else ():
                if not (row["_is_metered"] and evidence.table in _METERING):
                    keys[evidence.table][evidence.where].append(row["_key"])
        return {
            table: " union all ".join(evidence_sql(table, where, listed) for where, listed in conditions.items())
            for table, conditions in keys.items()
        }

    def _collect(self, queries: Mapping[str, str], tables: Collection[str] | None, keys: str) -> dict[int, Evidence]:
        """A row that is behind several lines is fetched once, with its timestamps in their system's time."""
        found: dict[int, Evidence] = defaultdict(dict)
        for table, sql in queries.items():
            if (tables is not None and table not in tables) or not self.stored.has_rows(table):
                continue
            for stored_row in self.stored.records(f"""
                select * exclude (_key), list(distinct _key) as _keys
                from ({sql}) join (select _key, system as _system from {keys}) using (_key)
                group by all
                order by all
            """):
                listed, system = stored_row.pop("_keys"), stored_row.pop("_system")
                row = in_local_time(stored_row, system)
                for key in listed:
                    found[key].setdefault(table, []).append(row)
        return found


def place_of(row: Row) -> tuple[str, int | None] | None:
    return next(((row[file], row.get(line)) for file, line in PLACES if row.get(file)), None)


def evidence_sql(table: str, where: str, keys: Sequence[int]) -> str:
    """The line is one struct, so that a bare name in the condition is always the table's column."""
    listed = ",".join(map(str, keys))
    return f"""
        select _key, {quoted(table)}.*
        from {quoted(table)}
        cross join (select _key, chosen as line from chosen where _key in (select unnest('[{listed}]'::bigint[])))
        where {where}
    """
