"""The exact arithmetic, against Python's decimals and fractions."""

from decimal import ROUND_HALF_UP, Decimal, localcontext
from fractions import Fraction

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from cuadre.warehouse.engine import connect_for_work, scalar


@pytest.fixture(scope="module")
def db():
    return connect_for_work()


def numbers(most, places):
    return st.decimals(-most, most, places=places)


def rounded(value, places):
    return value.quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)


@given(numbers(20_000, 6) | numbers(5, 3), numbers(200_000, 2) | numbers(2_000, 6))
@example(Decimal("9999.999999"), Decimal("-99999.99"))
@example(Decimal("-1.005"), Decimal(1))
def test_a_line_is_rounded_once_half_away_from_zero(db, quantity, price):
    found = scalar(db, "select priced(q, p) from (select ?::decimal(18, 6) q, ?::decimal(18, 6) p)", [quantity, price])

    assert found == rounded(quantity * price, 2)


@given(numbers(10**9, 2), numbers(10**5, 3).filter(lambda divisor: abs(divisor) >= 1))
def test_a_quotient_is_exact(db, dividend, divisor):
    sql = "select divide_10(a, b) from (select ?::decimal(14, 2) a, ?::decimal(18, 6) b)"
    with localcontext(prec=60):
        assert scalar(db, sql, [dividend, divisor]) == rounded(dividend / divisor, 10)


@given(numbers(10**11, 6))
def test_millionths_lose_nothing(db, number):
    assert scalar(db, "select millionths(?::decimal(18, 6))", [number]) == number * 10**6


@given(st.integers(0, 10**12), st.lists(st.integers(0, 5) | st.integers(0, 10**9), min_size=1, max_size=8).filter(any))
def test_a_pool_goes_by_largest_remainder_with_ties_to_the_lowest_id(db, total, weights):
    quotas = [Fraction(total * weight, sum(weights)) for weight in weights]
    lucky = sorted(range(len(weights)), key=lambda n: (-(quotas[n] % 1), n))[: total - sum(map(int, quotas))]
    sql = """
        select list(share order by id) from (
            select id, apportion($total::hugeint * weight, $weights, $total, 1, id) as share
            from unnest($each) with ordinality as given (weight, id)
        )
    """

    found = scalar(db, sql, {"total": total, "weights": sum(weights), "each": weights})

    assert found == [int(quota) + (n in lucky) for n, quota in enumerate(quotas)]
