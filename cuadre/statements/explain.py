"""Explaining settlement lines from what their version stored (Base 17.2.8)."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from cuadre import catalog
from cuadre.columns import literal
from cuadre.errors import CuadreError
from cuadre.pipelines.statements import RECONCILIATION
from cuadre.settlement.charge import Charge
from cuadre.statements.evidence import Lines
from cuadre.statements.versions import Row, Stored, describe
from cuadre.warehouse.engine import records
from cuadre.warehouse.reading import stored_sql

_AFTER_THE_ARITHMETIC = re.compile(r",? where |[.;:] |, (?![^(]*\))")
_FACTOR = re.compile(r", (× \([^)]*\))")


@dataclass(frozen=True)
class Choice:
    """Which lines to explain. None is any."""

    account_id: str
    charge: str | None = None
    market: str | None = None
    reference_id: str | None = None
    hour: int | None = None
    folio: str | None = None

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    @property
    def condition(self) -> str:
        return " and ".join(f"{name} = {literal(value)}" for name, value in self.given.items())


@dataclass(frozen=True)
class Explanation:
    heading: Row
    lines: list[Row]
    """Each with its charge's clause and formula, and with its `evidence` if the rows were asked for."""
    differences: list[Row]
    """Where the last reconciliation found these lines to differ from CENACE's."""
    metering: list[Row] = field(default_factory=list)
    """The `evidence` for each resource and hour."""
    sources: Mapping[Any, Mapping[str, set[int]]] = field(default_factory=dict)
    """In place of the rows, the files and lines behind each market's charge and each resource."""


def explain(stored: Stored, choice: Choice, *, with_rows: bool) -> Explanation:
    chosen = Lines(stored, choice.condition)
    differences = _differences(stored, choice)
    if not chosen.rows and not differences:
        raise CuadreError(_why_nothing(stored, choice))
    record = stored.ledger.record(stored.version)
    heading = {
        "operating_day": date.fromisoformat(stored.version.key),
        "account_id": choice.account_id,
        "version": stored.version.number,
        "label": describe(stored.ledger, stored.version),
        "published_at": stored.version.published_at,
        "systems": stored.records("select system, status, reason from settlement_days order by system"),
        **{name: record.get(name) for name in ("program", "settings", "files")},
    }
    if not with_rows:
        return Explanation(heading, _all_described(chosen), differences, sources=chosen.sources())
    lines, metering = with_evidence(chosen)
    return Explanation(heading, lines, differences, metering)


def with_evidence(chosen: Lines) -> tuple[list[Row], list[Row]]:
    """The lines with their formulas and stored rows, and the metering of their resources' hours."""
    lines, evidence = _all_described(chosen), chosen.evidence()
    for line, row in zip(lines, chosen.rows, strict=True):
        line["evidence"] = evidence[row["_key"]]
    metering = [
        {"resource_id": resource, "hour": hour, "evidence": rows}
        for (_, resource, hour), rows in chosen.metering().items()
    ]
    return lines, metering


def _figure(value: Decimal) -> str:
    """Grouped in thousands, without the zeros that pad its column."""
    return f"{value.normalize():,f}"


def _all_described(chosen: Lines) -> list[Row]:
    charges = {(charge.name, charge.market): charge for charge in catalog.charges()}
    return [_described(row, charges.get((row["charge"], row["market"]))) for row in chosen.rows]


def _described(row: Row, charge: Charge | None) -> Row:
    line = {name: value for name, value in row.items() if not name.startswith("_")} | {"terms": row["terms"] or {}}
    # A version can hold a charge that a later release no longer declares.
    formula = charge.formula if charge else ""
    values = {**line["terms"], "quantity_mwh": row["quantity_mwh"], "price": row["price"]}
    worked = _with_values(formula, {name: value for name, value in values.items() if value is not None})
    # The other side of the accounts' lines is their sum, which the charge's formula does not give.
    worked = "the counterpart of the other accounts' lines" if row["variant"] == "counterpart" else worked
    return line | {
        "description": charge.description if charge else "",
        "clause": charge.clause if charge else "",
        "formula": formula,
        "worked": f"{worked or 'amount'} = {row['amount_mxn']:,f}",
    }


def _with_values(formula: str, values: Mapping[str, Decimal]) -> str:
    """The arithmetic that a formula starts with, and a factor that follows it if the line has its terms."""

    def value_of(name: re.Match[str]) -> str:
        value = values.get(name[0])
        return name[0] if value is None else f"({_figure(value)})" if value < 0 and name.start() else _figure(value)

    arithmetic = _AFTER_THE_ARITHMETIC.split(formula)[0]
    factor = _FACTOR.match(formula, len(arithmetic))
    if factor and set(re.findall(r"[a-z_]+", factor[1])) <= set(values):
        arithmetic = f"({arithmetic}) {factor[1]}"
    # A line that takes a whole amount, such as the fund's, has no quantity and no price.
    lacks_values = any(name in arithmetic and name not in values for name in ("quantity_mwh", "price"))
    return "" if lacks_values else re.sub(r"\w+", value_of, arithmetic)


def _differences(stored: Stored, choice: Choice) -> list[Row]:
    reconciled = stored.ledger.current(RECONCILIATION.name).get(stored.version.key)
    if reconciled is None:
        return []
    tests = [f"day_version = {stored.version.number}"]
    for name, value in choice.given.items():
        if name == "market":
            tests.append("folio in (select folio from chosen)")
        else:
            # A difference with no hour or no element is about all of them.
            tests.append(f"coalesce({name} = {literal(value)}, {name in ('hour', 'reference_id')})")
    found = stored_sql(stored.ledger, reconciled, "reconciliation_differences")
    return records(stored.db, f"from ({found}) where {' and '.join(tests)} order by rank")


def _why_nothing(stored: Stored, choice: Choice) -> str:
    """Names the first choice that leaves no line, and what it could have been."""
    so_far = ["true"]
    for name, value in choice.given.items():
        rows = stored.records(f"select distinct {name} as v from settlement_lines where {' and '.join(so_far)}")
        known = sorted(row["v"] for row in rows if row["v"] is not None)
        if value not in known:
            break
        so_far.append(f"{name} = {literal(value)}")
    listed = ", ".join(map(str, known[:30])) + (", ..." if len(known) > 30 else "")
    others = f"Its lines have {name} {listed}." if known else f"None of its lines has any {name}."
    whose = f"Version {stored.version.number} of {stored.version.key}"
    return f"{whose} has no line with {', '.join(f'{n} {v}' for n, v in choice.given.items())}. {others}"
