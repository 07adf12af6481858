"""The catalogue of charges, and the lines added up by day and month."""

from cuadre import catalog
from cuadre.columns import Column, literal
from cuadre.feeds.definitions.pools import pesos
from cuadre.settlement.evidence import REGISTRATION
from cuadre.vocabulary import ACCOUNT_ID, OPERATING_DAY, RESOURCE_ID, SYSTEM
from cuadre.warehouse.declaration import Table, View
from cuadre.warehouse.tables.settlement import AMOUNT_MXN, CHARGE, LINE_MARKET

_PARTICIPANT_ID = Column("participant_id", "text", "The participant. The market's own accounts are under MEM.")
_MONTH = Column("month", "date", "The month's first day.")

_CATALOGUE = (
    CHARGE,
    LINE_MARKET,
    Column("variant", "text", "The kind of line that the folio is for. Empty fits any.", optional=True),
    Column("folio", "text", "CENACE's folio, where one is known. The `folios` feed adds more.", optional=True),
    Column("description", "text", "What it is."),
    Column("clause", "text", "The rule behind it."),
    Column("formula", "text", "In terms of a line's quantity_mwh, price and terms."),
    Column("shared_by", "text", "For a pooled charge, its base in `purchases`, or percent.", optional=True),
)


def _catalogue_sql() -> str:
    rows = (
        (charge.name, charge.market, variant, folio, charge.description, charge.clause, charge.formula, charge.base)
        for charge in catalog.charges()
        for variant, folio in (charge.folios or {"": ""}).items()
    )
    values = ", ".join(f"({', '.join(literal(cell) if cell else 'null' for cell in row)})" for row in sorted(rows))
    return f"select * from (values {values}) as listed ({', '.join(column.name for column in _CATALOGUE)})"


CHARGES = View("charges", "One row for each charge, market and folio.", _CATALOGUE, _catalogue_sql())

SETTLED_ACCOUNTS = Table(
    "settled_accounts",
    "One row for each day and account with a line, with the participant that held it then.",
    (OPERATING_DAY, ACCOUNT_ID, _PARTICIPANT_ID, Column("name", "text", "A name for people to read.", optional=True)),
)


def _totals(whose: str, keys: tuple[Column, ...], rows: str) -> tuple[View, ...]:
    names = ", ".join(key.name for key in keys)
    sums = (
        pesos("paid_mxn", "The sum of the lines paid to it."),
        pesos("charged_mxn", "The sum of the lines charged to it, as a positive amount."),
        AMOUNT_MXN.but(description="Paid less charged."),
    )
    return tuple(
        View(
            f"{often}_{whose}_totals",
            f"The lines added up for each {span}, {whose} and charge.",
            (period, SYSTEM, *keys, LINE_MARKET, CHARGE, *sums),
            f"""
            select {value} as {period.name}, system, {names}, market, charge,
                sum(case when amount_mxn > 0 then amount_mxn else 0 end)::decimal(18, 2) as paid_mxn,
                sum(case when amount_mxn < 0 then -amount_mxn else 0 end)::decimal(18, 2) as charged_mxn,
                sum(amount_mxn)::decimal(18, 2) as amount_mxn
            from {rows}
            group by all
            """,
        )
        for often, span, period, value in (
            ("daily", "day", OPERATING_DAY, "operating_day"),
            ("monthly", "month", _MONTH, "date_trunc('month', operating_day)::date"),
        )
    )


# A charge's lines are for a resource if the resource's registration is behind them.
_OF_RESOURCES = ", ".join(
    sorted({literal(charge.name) for charge in catalog.charges() if REGISTRATION in charge.evidence})
)

TOTALS = (
    *_totals("account", (ACCOUNT_ID,), "settlement_lines"),
    *_totals(
        "participant", (_PARTICIPANT_ID,), "settlement_lines join settled_accounts using (operating_day, account_id)"
    ),
    *_totals(
        "resource",
        (RESOURCE_ID, ACCOUNT_ID),
        f"""(
            select *, reference_id as resource_id from settlement_lines
            where charge in ({_OF_RESOURCES}) and reference_id is not null
        )""",
    ),
)
