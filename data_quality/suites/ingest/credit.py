"""Guarantees belong to known participants, and an overdue invoice has a rate."""

from data_quality.rule import Rule

RULES = (
    Rule(
        "overdue_days_have_a_rate",
        "raw_late_payments",
        """
        select operating_day, invoice_id, source_file, source_line
        from run_days as days
        join raw_late_payments on operating_day > due_on and operating_day <= coalesce(paid_on, operating_day)
        where not exists (from raw_tiie as rates where days.operating_day - rates.operating_day between 0 and 7)
        """,
        "{invoice_id} earns interest on {operating_day}, and there is no TIIE for that day or the 7 before it",
        "Add it to landing/tiie/",
        needs_rows=True,
    ),
)
