"""One HTML page that needs nothing but a browser."""

import base64
import hashlib
from decimal import Decimal
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from cuadre import __version__
from cuadre.files import write_atomically
from cuadre.reports import charts
from cuadre.reports.labels import LANGUAGES, label, reasons, word
from cuadre.reports.outcomes import BY_MONEY
from cuadre.reports.panels import price_panels, segregation_panels
from cuadre.reports.period import Period
from cuadre.statements.status import COMPARED

MOST_ROWS = 25
_TEMPLATES = Path(__file__).with_name("templates")

_SIDES = """
    coalesce(sum(amount_mxn) filter (amount_mxn > 0), 0) as paid_mxn,
    coalesce(sum(amount_mxn) filter (amount_mxn < 0), 0) as charged_mxn,
    coalesce(sum(amount_mxn), 0) as net_mxn
"""

_QUERIES = {
    "total": f"select {_SIDES} from settlement_lines",
    "charges": f"""
        select charge, market, {_SIDES} from settlement_lines
        group by all order by greatest(paid_mxn, -charged_mxn) desc, charge, market
    """,
    "accounts": f"""
        select account_id, name, {_SIDES} from settlement_lines left join accounts using (account_id)
        group by all order by greatest(paid_mxn, -charged_mxn) desc, account_id
    """,
    "days": """
        select operating_day, system, coalesce(status, 'missing') as status, reason, version, last_cycle
        from (select unnest($days) as operating_day)
        left join settlement_days using (operating_day)
        left join (select operating_day, max(cycle) as last_cycle from closed_cycles group by all) using (operating_day)
        order by all
    """,
    "compared": COMPARED,
    "found": "select exists (from offer_checks) as offers, exists (from dft_allocations) as rights",
}

# Each is cut to its first rows.
_LISTS = {
    "differences": f"""
        select operating_day, account_id, folio, cycle, reference_id, hour, class, ours_mxn, theirs_mxn, difference_mxn
        from reconciliation_differences order by {BY_MONEY}
    """,
    "estimates": """
        select operating_day, resource_id, estimate, array_to_string(list(hour order by hour), ', ') as hours,
            sum(estimated_intervals) as estimated_intervals
        from metered_hourly
        where estimated_intervals > 0
        group by all
        order by estimated_intervals desc, operating_day, resource_id, estimate
    """,
    "offers": """
        select operating_day, market, resource_id, account_id, verdict, count(distinct hour) as hours,
            unnest(first(
                {'offered_price': offered_price, 'reference_price': reference_price}
                order by offered_price - reference_price desc nulls last, offered_price desc
            ))
        from offer_checks
        where is_rejected
        group by 1, 2, 3, 4, 5
        order by hours desc, 1, 2, 3, 4, 5
    """,
    "dft": """
        select system, year, contract_id, count(*) as periods,
            sum(assignable_mw) as assignable_mw, sum(feasible_mw) as feasible_mw
        from dft_allocations
        group by all
        having sum(assignable_mw - feasible_mw) >= 0.001
        order by sum(assignable_mw - feasible_mw) desc, system, year, contract_id
    """,
}


def write_page(period: Period) -> Path:
    values: dict[str, Any] = {
        name: period.records(sql, {"days": list(period.days)} if "$days" in sql else None)
        for name, sql in _QUERIES.items()
    }
    for name, sql in _LISTS.items():
        (count,) = period.records(f"select count(*) as rows from ({sql})")
        values[name] = period.records(f"{sql} limit {MOST_ROWS}"), count["rows"]
    script = (_TEMPLATES / "page.js").read_text(encoding="utf-8")
    page = (
        _environment()
        .get_template("page.html")
        .render(
            values,
            period=period,
            segregation=segregation_panels(period),
            prices=price_panels(period),
            frame=charts,
            program=__version__,
            # The page's policy lets this one script run, and lets nothing be fetched.
            script=Markup(script),
            script_hash=f"sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}",
        )
    )
    path = period.file("report", suffix=".html")
    write_atomically(path, page.encode())
    return path


def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["t"] = lambda name: _in_both(*(label(name, language) for language in LANGUAGES))
    environment.globals["label"] = label
    environment.filters["cell"] = _cell
    return environment


def _in_both(english: str, spanish: str) -> str:
    """The page holds both languages, and its style hides one."""
    if english == spanish:
        return english
    return Markup('<span lang="en">{}</span><span lang="es">{}</span>').format(english, spanish)


def _cell(value: Any, column: str = "") -> str:
    if isinstance(value, Decimal):
        return f"{value:,.2f}".replace("-", "−")
    if value is None:
        return ""
    if column == "reason":
        return _in_both(*(reasons(value, language) for language in LANGUAGES))
    return _in_both(*(word(column, str(value), language) for language in LANGUAGES))
