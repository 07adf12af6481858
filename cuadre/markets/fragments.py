"""SQL that the periodic markets share."""

OWN_ACCOUNTS = """(
    select account_id, participant_id
    from raw_accounts cross join run_settings
    where scope = 'market' or len(participants) = 0 or list_contains(participants, participant_id)
)"""


def millionths(number: str) -> str:
    """A decimal of up to 6 places as a whole number."""
    return f"(scaled_10({number}) // 10000)"


def rounded_together(dividend: str, divisor: str, pool: str, tie: str) -> str:
    """Each row's quotient in whole units, such that a pool's rows add up to their exact sum rounded once."""
    total = f"rounded_quotient(sum({dividend}) over (partition by {pool}), {divisor})"
    return f"apportion({dividend}, {divisor}, {total}, {pool}, {tie})"


def pesos(quantity: str, price: str, side: str, tie: str) -> str:
    """quantity × price. Two sides with equal quantities add up to the same centavo (Base 17.1.10)."""
    exact = f"({millionths(quantity)} * abs(scaled_10({price})))"
    return f"(sign({price}) * {rounded_together(exact, str(10**14), side, tie)})::decimal(18, 0) * 0.01"
