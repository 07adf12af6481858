"""Runs a stage's suite on the working database."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from cuadre import catalog
from cuadre.discovery import collect
from cuadre.errors import Problem
from cuadre.pipeline import Pipeline
from cuadre.warehouse.engine import Connection, records, scalar
from cuadre.warehouse.parallel import for_each, threads_for
from cuadre.warehouse.publish import filled_tables
from data_quality.base_rules import base_rules
from data_quality.judge import unexpected_rows
from data_quality.rule import Expectation, Rule

SUITES = ("ingest", "models", "results")
EXAMPLES = 20
_NO_OFFENDERS = Expectation("ExpectColumnValuesToBeInSet", {"column": "offenders", "value_set": [0]})


@dataclass(frozen=True)
class Finding:
    """A rule that does not hold."""

    rule: Rule
    count: int
    rows: Sequence[dict[str, Any]]
    """The first offenders of each day, with the day's count as `occurrences`."""

    @property
    def problems(self) -> list[Problem]:
        if not self.rows:
            return [Problem(f"The check {self.rule.name} found no rows to judge")]
        return [self.rule.problem(row) for row in self.rows]


def suite(name: str, pipeline: Pipeline) -> list[Rule]:
    rules = [rule for rule in collect(Rule, f"data_quality.suites.{name}") if rule.pipeline == pipeline.name]
    if name != "ingest":
        return rules
    feeds = {feed.name: feed for feed in catalog.feeds_of(pipeline)}
    return [*(rule for feed in feeds.values() for rule in base_rules(feed, feeds, pipeline.name)), *rules]


def audit(db: Connection, rules: Sequence[Rule]) -> list[Finding]:
    """Judges every rule, and notes the warnings in `run_warnings`."""
    # SQL reduces the large tables to a profile, one row for each rule, and Great Expectations judges that.
    counts = _count_offenders(db, rules)
    profile = [{"rule": rule.name, "offenders": count} for rule, count in counts]
    offended = [counts[n] for n in unexpected_rows("offenders", profile, _NO_OFFENDERS) or []]
    findings = [Finding(rule, count, _examples(db, rule)) for rule, count in offended]
    for rule in rules:
        if rule.expect is not None:
            rows = records(db, f"from ({rule.rows}) order by all")
            failed = unexpected_rows(rule.name, rows, rule.expect)
            if failed != []:
                findings.append(Finding(rule, len(failed or []), [rows[n] for n in (failed or [])[:EXAMPLES]]))
    _note_warnings(db, rules, findings)
    return findings


def blocking_problems(findings: Iterable[Finding]) -> list[Problem]:
    return [problem for finding in findings if not finding.rule.is_warning for problem in finding.problems]


def offences(db: Connection, rules: Sequence[Rule]) -> list[Finding]:
    """What the rules that look for offenders find. A quick look, which needs no Great Expectations."""
    return [Finding(rule, count, _examples(db, rule)) for rule, count in _count_offenders(db, rules) if count]


def _count_offenders(db: Connection, rules: Sequence[Rule]) -> list[tuple[Rule, int]]:
    filled = filled_tables(db)
    asked = [rule for rule in rules if rule.expect is None and (rule.table in filled or not rule.needs_rows)]
    counts = for_each(db, scalar, [f"select count(*) from ({rule.rows})" for rule in asked], threads=threads_for(db))
    return list(zip(asked, counts, strict=True))


def _examples(db: Connection, rule: Rule) -> list[dict[str, Any]]:
    columns = db.sql(rule.rows).columns
    day = "partition by operating_day" if "operating_day" in columns else ""
    place = "".join(f"{name}, " for name in ("operating_day", "source_file", "source_line") if name in columns)
    return records(
        db,
        f"""
        select *, count(*) over ({day}) as occurrences
        from ({rule.rows}) as offender
        qualify row_number() over ({day} order by {place}offender) <= {EXAMPLES}
        order by {place}offender
        """,
    )


def _note_warnings(db: Connection, rules: Sequence[Rule], findings: Iterable[Finding]) -> None:
    db.execute("delete from run_warnings where list_contains(?, rule)", [[r.name for r in rules if r.is_warning]])
    noted = [
        {
            "day": str(row.get("operating_day") or ""),
            "rule": finding.rule.name,
            "occurrences": row.get("occurrences", finding.count),
            "message": str(finding.rule.problem(row)),
        }
        for finding in findings
        if finding.rule.is_warning
        for row in finding.rows
    ]
    if noted:
        # A warning with no day of its own belongs to every part of the run.
        db.execute(
            """
            insert into run_warnings
            select distinct coalesce(nullif(day, '')::date, first_day), rule, occurrences, message
            from (select unnest(?, recursive := true)) cross join run_parts
            """,
            [noted],
        )
