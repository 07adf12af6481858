"""The test of 10%, at once or within a year, in each of its six cases."""

from datetime import date, timedelta

import pytest

from tests import quick
from tests.offers.homes import CURVE, Feeds, rows_of

DAY = date(2017, 6, 1)
BASE = CURVE | {"hot_start_om_mxn": 1000, "cold_start_mmbtu": 200}


def periods(*changes):
    """Each of the rows, in force from its date until the next one's."""
    starts = [date(2015, 1, 1), *(date.fromisoformat(day) for day, _ in changes)]
    ends = [*(day - timedelta(1) for day in starts[1:]), ""]
    rows = [{}, *(row for _, row in changes)]
    return [row | {"valid_from": a, "valid_to": b} for row, a, b in zip(rows, starts, ends, strict=True)]


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    feeds = Feeds(DAY)

    def history(name, *changes, base=BASE):
        feeds.unit(name)
        for row in periods(*changes):
            feeds.add("unit_parameters", resource_id=name, **base | row)

    for fuel, price in {"GAS": 70, "OIL": 140}.items():
        feeds.add("fuel_prices", fuel_id=fuel, price=price)
    feeds.add("unit_parameters", resource_id="RANGE", **BASE)
    for row in periods(("2017-06-01", {"capacity_mw": 269, "min_mw": 110})):
        feeds.unit("RANGE", **{"min_mw": 100} | row)
    history("STARTS", ("2017-05-01", {"hot_start_om_mxn": "1100.01", "cold_start_mmbtu": 220}))
    history("CURVE", ("2017-05-01", {"heat_a": "0.005"}))
    history("CREEP", *((day, {"variable_cost": cost}) for day, cost in (("2016-05-02", 43), ("2017-05-01", 46))))
    history("SLOW", *((day, {"variable_cost": cost}) for day, cost in (("2016-05-01", 43), ("2017-05-01", 46))))
    history("BETTER", ("2017-03-01", {"variable_cost": 60, "approved": "true"}), ("2017-05-01", {"variable_cost": 50}))
    history("FROM-ZERO", ("2017-05-01", {"variable_cost": 1}), base=BASE | {"variable_cost": 0})
    history("LATER", ("2017-06-02", {"variable_cost": 90}))
    history("SWITCH", ("2017-05-01", {"fuel_id": "COAL"}))
    history("BLEND", base=BASE | {"fuel_id": "MIX"})
    for row in periods(("2017-05-01", {"oil": 40})):
        oil = row.pop("oil", 20)
        feeds.add("fuel_blends", blend_id="MIX", fuel_id="OIL", percent=oil, **row)
        feeds.add("fuel_blends", blend_id="MIX", fuel_id="GAS", percent=100 - oil, **row)
    return quick.settled(feeds.write(tmp_path_factory.mktemp("history")), DAY)


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        (
            "RANGE",
            [
                "(i) capacity_mw 300 269 10.333333 10.333333 needs_approval",
                "(i) min_mw 100 110 10 10 within_limit",
            ],
        ),
        (
            "STARTS",
            [
                "(ii) hot_start_om_mxn 1000 1100.01 10.001 10.001 needs_approval",
                "(iii) cold_start_mmbtu 200 220 10 10 within_limit",
            ],
        ),
        # 3 / 43 at once, and 6 / 40 with the step of 364 days before. SLOW's first step was a year before.
        ("CREEP", ["(iv) variable_cost 43 46 6.976744 15 needs_approval"]),
        ("SLOW", ["(iv) variable_cost 43 46 6.976744 6.976744 within_limit"]),
        (
            "BETTER",
            ["(iv) variable_cost 40 60 50 50 approved", "(iv) variable_cost 60 50 -16.666667 25 within_limit"],
        ),
        ("FROM-ZERO", ["(iv) variable_cost 0 1 - - needs_approval"]),
        # 180 + 2,100 + 100, and then 450 + 2,100 + 100.
        ("CURVE", ["(v) mmbtu_at_capacity 2380 2650 11.344538 11.344538 needs_approval"]),
        # 0.8 × 70 + 0.2 × 140, and then 0.6 × 70 + 0.4 × 140.
        ("BLEND", ["(vi) fuel_cost 84 98 16.666667 16.666667 needs_approval"]),
        ("SWITCH", ["(vi) fuel_cost 70 - - - missing_fuel_price"]),
        ("LATER", []),
    ],
)
def test_a_change_is_tested(db, unit, expected):
    columns = "clause[19:], parameter, old_value, new_value, worse_percent, worse_in_year_percent, verdict"
    assert rows_of(db, "parameter_changes", unit, columns) == expected


def test_only_the_day_of_a_change_warns_of_it(db):
    (warning,) = quick.findings(db, "results")["parameter_changes_are_within_10_percent"].problems
    assert "RANGE's capacity_mw goes from 300 to 269" in str(warning)
