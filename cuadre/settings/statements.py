"""Settings of closing, reconciling and reporting."""

from decimal import Decimal

from cuadre.settings import Setting

SETTINGS = (
    Setting(
        "statements.vat_percent",
        "decimal",
        Decimal(16),
        "The VAT on invoices and notes. A cycle keeps the rate with which it was closed.",
        minimum=0,
        maximum=100,
        pipelines=("cycle", "credit"),
    ),
    Setting(
        "statements.invoice_days",
        "integer",
        7,
        "Days from a statement to its invoices and notes (Base 17.2.3).",
        minimum=0,
        maximum=366,
        pipelines=("cycle", "credit"),
    ),
    Setting(
        "statements.extra_bank_holidays",
        "list",
        [],
        'Days on which banks close, beyond the usual ones, such as ["2026-06-11"].',
        pipelines=("cycle", "credit"),
    ),
    Setting(
        "statements.close_on_schedule",
        "text",
        "never",
        'Whether the resettlement schedule closes the cycle that is due: "never", only if the day is "complete", '
        'or "always".',
        choices=("never", "complete", "always"),
    ),
    Setting(
        "reconcile.tolerance_mxn",
        "decimal",
        Decimal("0.01"),
        "A difference of up to this many pesos, in an hour or in a folio's total, is a match.",
        minimum=0,
        pipelines=("reconciliation",),
    ),
    Setting(
        "reconcile.ignore_folios",
        "list",
        [],
        'Folios that are left out on both sides, such as ["F3018"].',
        pipelines=("reconciliation",),
    ),
    Setting(
        "report.language",
        "text",
        "en",
        'The language of the workbooks, and the one in which the page opens: "en" or "es".',
        choices=("en", "es"),
    ),
)
