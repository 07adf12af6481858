"""Closed cycles, their payments, and how they compare with CENACE's statements."""

from cuadre.columns import Column
from cuadre.feeds.declaration import Timing
from cuadre.feeds.definitions.statements import CYCLE, FOLIO
from cuadre.vocabulary import ACCOUNT_ID, HOUR, OPERATING_DAY, SYSTEM
from cuadre.warehouse.declaration import Table, View
from cuadre.warehouse.tables.settlement import AMOUNT_MXN, CHARGE, LINE_MARKET

CLASSES = ("quantity", "price", "rounding", "amount", "only_theirs", "only_ours", "not_computed")
PARTIES = ("cenace", "participant")


def _pesos(name: str, description: str) -> Column:
    return Column(name, "decimal", description, scale=2)


DAY_VERSION = Column("day_version", "integer", "The version of the day whose lines were used.")
STATEMENT_ON = Column("statement_on", "date", "When CENACE's statement is due (Base 17.2.6).")
INVOICE_WEEK = Column("invoice_week", "date", "The Monday of the week in which the invoices and notes are issued.")

STATEMENTS = Table(
    "statements",
    "One row for each closed cycle, account, market and charge. A closed cycle never changes.",
    (
        OPERATING_DAY,
        SYSTEM,
        CYCLE,
        ACCOUNT_ID,
        LINE_MARKET,
        CHARGE,
        AMOUNT_MXN.but(description="The cycle's whole amount, without VAT. Positive is paid to the account."),
        _pesos("difference_mxn", "What is billed: the change from the cycle before. Cycle 0 has its whole amount."),
        Column("issuer", "code", "Who issues the invoice and its notes.", optional=True, choices=PARTIES),
        Column(
            "document",
            "code",
            "What bills the difference (Base 17.2.4, 17.2.7). Empty where there is none.",
            optional=True,
            choices=("invoice", "credit_note", "debit_note"),
        ),
        _pesos("vat_mxn", "The VAT on the difference."),
        _pesos("total_mxn", "The difference with its VAT."),
        STATEMENT_ON,
        Column("due_on", "date", "When the difference is paid, by whichever party owes it (Base 17.9.1)."),
    ),
    pipeline="cycle",
    carried_to=("credit",),
    timing=Timing("statement_on", "due_on"),
)

CLOSED_CYCLES = Table(
    "closed_cycles",
    "One row for each closed cycle of a day, with its dates.",
    (
        OPERATING_DAY,
        CYCLE,
        DAY_VERSION,
        Column("status", "code", "The day's status when it was closed.", choices=("provisional", "complete")),
        Column("vat_percent", "decimal", "The rate of VAT applied."),
        Column("closed_on", "date", "When it was closed, in Mexico City."),
        STATEMENT_ON,
        Column("invoice_on", "date", "When its invoices and notes are issued (Base 17.2.3)."),
        INVOICE_WEEK,
        Column("participant_pays_on", "date", "When what is owed to CENACE falls due (Base 17.9.1)."),
        Column("cenace_pays_on", "date", "When CENACE pays what it owes (Base 17.9.1)."),
    ),
    pipeline="cycle",
    carried_to=("credit",),
    timing=Timing("statement_on", "cenace_pays_on"),
)

PAYMENT_CALENDAR = View(
    "payment_calendar",
    "One row for each week of invoices, account and payer, over the closed cycles (Base 17.9.1).",
    (
        Column("due_on", "date", "The Wednesday on which it is paid, or the next banking day."),
        INVOICE_WEEK,
        ACCOUNT_ID,
        Column("payer", "code", "Who pays.", choices=PARTIES),
        AMOUNT_MXN.but(description="Without VAT. Positive is paid to the account."),
        _pesos("vat_mxn", "Its VAT."),
        _pesos("total_mxn", "The amount with its VAT."),
    ),
    """
    select
        due_on,
        invoice_week,
        account_id,
        case when difference_mxn > 0 then 'cenace' else 'participant' end as payer,
        sum(difference_mxn)::decimal(14, 2) as amount_mxn,
        sum(vat_mxn)::decimal(14, 2) as vat_mxn,
        sum(total_mxn)::decimal(14, 2) as total_mxn
    from statements
    join closed_cycles using (operating_day, cycle)
    where difference_mxn <> 0
    group by 1, 2, 3, 4
    """,
)

_FOLIO_KEY = (OPERATING_DAY, ACCOUNT_ID, FOLIO, CYCLE)
_AMOUNTS = (
    _pesos("ours_mxn", "Our amount, without VAT. 0 where we have no line."),
    _pesos("theirs_mxn", "CENACE's amount, without VAT. 0 where it has no line."),
    _pesos("difference_mxn", "Ours less theirs. Positive is money that CENACE owes the account."),
)

RECONCILIATION = Table(
    "reconciliation",
    "One row for each account, folio and cycle of the days that have a statement.",
    (
        *_FOLIO_KEY,
        *_AMOUNTS,
        Column("class", "code", "`match`, or the class of its largest difference.", choices=("match", *CLASSES)),
        Column(
            "basis", "code", "Our closed cycle of that number, or the current version.", choices=("closed", "current")
        ),
        DAY_VERSION,
    ),
    pipeline="reconciliation",
)

RECONCILIATION_DIFFERENCES = Table(
    "reconciliation_differences",
    "One row for each difference beyond the tolerance, by element and hour where the statement has them.",
    (
        *_FOLIO_KEY,
        Column("reference_id", "text", "The element, by our id. Empty for all of them.", optional=True),
        HOUR.but(description="The hour. Empty for all of them.", optional=True),
        Column("class", "code", "What kind of difference it is.", choices=CLASSES),
        Column("rank", "integer", "Its place in the day by money, from 1."),
        *_AMOUNTS,
        Column("ours_mwh", "decimal", "Our quantity.", optional=True),
        Column("theirs_mwh", "decimal", "CENACE's quantity, signed as ours is.", optional=True),
        Column("our_price", "decimal", "Our price, where our lines have one price.", scale=10, optional=True),
        Column("their_price", "decimal", "CENACE's price.", scale=10, optional=True),
        CHARGE.but(description="Our charge with that folio.", optional=True),
        DAY_VERSION,
        Column("statement_file", "text", "The statement's file, relative to the home.", optional=True),
        Column("statement_line", "integer", "The row's line in that file.", optional=True),
    ),
    pipeline="reconciliation",
)
