"""Guarantees belong to known participants, and an overdue invoice has a rate."""

from data_quality.rule import Rule

RULES = (
    *(
        Rule(
            f"{feed}_participant_id_is_known",
            f"raw_{feed}",
            f"""
            from raw_{feed} semi join run_days on in_force(operating_day, valid_from, valid_to)
            where participant_id not in (select participant_id from raw_accounts)
            """,
            "No account has this participant",
            "Correct it, or add its accounts to landing/accounts/",
            column="participant_id",
            pipeline="credit",
            needs_rows=True,
        )
        for feed in ("guarantees", "credit_terms", "potential_charges")
    ),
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
