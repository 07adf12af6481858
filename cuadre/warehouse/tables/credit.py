"""Liabilities against guarantees."""

from dataclasses import replace

from cuadre.columns import Column
from cuadre.feeds.definitions.credit import PARTICIPANT_ID
from cuadre.vocabulary import ACCOUNT_ID, OPERATING_DAY, VERSION
from cuadre.warehouse.declaration import Table
from cuadre.warehouse.tables.settlement import WARNINGS

_DAY = OPERATING_DAY.but(description="The day at whose end the position is taken.")
_PESOS = {
    "known_mxn": "On statements and not yet paid, with VAT. Negative is owed to the participant.",
    "estimated_mxn": "Potential charges, with their margins.",
    "liability_mxn": "Their sum: the Responsabilidad Estimada Agregada.",
    "guaranteed_mxn": "The guarantees in force: the Monto Garantizado de Pago.",
    "headroom_mxn": "The guarantees less the liability.",
}

EXPOSURE = Table(
    "credit_exposure",
    "One row for each day and own participant.",
    (
        _DAY,
        PARTICIPANT_ID,
        *(Column(name, "decimal", description, scale=2) for name, description in _PESOS.items()),
        Column("used_percent", "decimal", "The liability over the guarantees, if any.", scale=2, optional=True),
        Column(
            "status",
            "code",
            "notice from 80%, daily_notice from 90%, and exceeded above 100%.",
            choices=("ok", "notice", "daily_notice", "exceeded"),
        ),
        Column("defaults", "integer", "The due dates that it missed in the last 365 days."),
        VERSION,
    ),
    pipeline="credit",
)

ITEMS = Table(
    "credit_items",
    "The parts that add up to each liability in `credit_exposure`.",
    (
        _DAY,
        PARTICIPANT_ID,
        ACCOUNT_ID.but(description="Empty for what is the whole participant's.", optional=True),
        Column("kind", "code", "Which of the two liabilities it is part of.", choices=("known", "estimated")),
        Column("item", "text", "What it is, such as statement, overdue, consumption or prudential_margin."),
        Column("reference_id", "text", "The day and cycle, invoice, resource, charge or offer.", optional=True),
        Column("amount_mxn", "decimal", "Pesos that the participant owes, or may come to.", scale=2),
        VERSION,
    ),
    pipeline="credit",
)

CREDIT_WARNINGS = replace(
    WARNINGS,
    name="credit_warnings",
    description="The notices of Base 4.4, and what was missing from each day's estimate.",
    pipeline="credit",
)
