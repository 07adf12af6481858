"""Equations 1 to 9, Anexo A, the defaults and a share's curve. Each figure's working is beside it."""

import random
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal, localcontext

import pytest

from cuadre import catalog
from tests import quick
from tests.offers.homes import CURVE, Feeds, rows_of

DAY = date(2017, 11, 10)
STARTS = {
    **{"hot_start_mmbtu": 100, "warm_start_mmbtu": 150, "cold_start_mmbtu": 250},
    **{"hot_start_om_mxn": 1000, "warm_start_om_mxn": 2000, "cold_start_om_mxn": 4000},
}


def awkward_units():
    chance = random.Random(4)

    def number(below, places):
        return Decimal(chance.randrange(1, int(below * 10**places))).scaleb(-places)

    return [(f"R{n}", number(0.1, 10), number(15, 10), number(400, 6), number(300, 6)) for n in range(40)]


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    feeds = Feeds(DAY)
    add, unit = feeds.add, feeds.unit
    for fuel, price in {"GAS": 70, "OIL": 150, "DIESEL": 300, "UNUSED": 1}.items():
        add("fuel_prices", fuel_id=fuel, price=price)
    add("fuel_prices", operating_day=DAY - timedelta(1), fuel_id="COAL", price=40)
    for blend, fuel, percent in (("MIX", "GAS", 25), ("MIX", "OIL", 75), ("SOOT", "GAS", 50), ("SOOT", "COAL", 50)):
        add("fuel_blends", blend_id=blend, fuel_id=fuel, percent=percent)
    for tariff, kind, price in (("transmission", "unit", 50), ("operator", "unit", 3), ("distribution", "unit", 9)):
        add("tariffs", tariff=tariff, kind=kind, price=price)
    add("tariffs", tariff="operator", kind="load", price=7)
    add("tariffs", tariff="transmission", kind="unit", resource_id="LOW-VOLTAGE", price=90)

    unit("PLAIN", CURVE | STARTS)
    feeds.offer("PLAIN", up_to_mw=100)
    feeds.offer("PLAIN", segment=2, up_to_mw=200)
    unit("LOW-VOLTAGE", CURVE)
    unit("DUAL", CURVE | STARTS | {"fuel_id": "DIESEL", "other_fuel_ids": "COAL; MIX", "start_fuel_id": "DIESEL"})
    unit("HALF-PRICED", CURVE | {"fuel_id": "SOOT"})
    unit("NO-COST", CURVE | {"variable_cost": ""})
    unit("NO-FUEL", CURVE | {"fuel_id": ""})
    unit("NO-CURVE", {"technology": "steam", "variable_cost": 40})
    unit("NOTHING")
    unit("DAM", {"technology": "hydro", "variable_cost": 20, "regulation_cost": 8, "cold_start_om_mxn": 500})
    unit("RIVER", {"variable_cost": 20})
    for name, limit_on, price in (("E", "energy", 200), ("F", "fuel", 10), ("O", "other", 35)):
        unit(f"LIMITED-{name}", CURVE)
        add("shadow_prices", resource_id=f"LIMITED-{name}", limit_on=limit_on, price=price)
    add("shadow_prices", resource_id="DAM", limit_on="energy", price=800)

    unit("THIRSTY", CURVE | STARTS)
    for use, substance, quantity, price, per in (
        ("generation", "water", "0.5", 12, ""),
        ("generation", "acid", 1000, 20, 30000),
        ("cold_start", "water", 80, 12, ""),
        ("start", "acid", 90, 20, 4),
    ):
        used = {"used_for": use, "substance": substance, "quantity": quantity, "unit_price": price, "per": per}
        add("consumables", resource_id="THIRSTY", **used)
    add("auxiliary_energy", resource_id="THIRSTY", hot_start_mwh=1, warm_start_mwh=2, cold_start_mwh=3)
    for before in range(1, 32):
        day = DAY - timedelta(before)
        for hour in range(1, 26 if day == date(2017, 10, 29) else 25):
            feeds.price(day, hour, 9999 if before == 31 else 1721 if hour == 25 else 1000)
        feeds.price(day, 1, 5, market="MTR")
        feeds.price(day, 1, 5, node_id="02N-230")

    unit("TURBINE", {"technology": "Turbogás", "min_up_hours": 5}, capacity_mw=50, min_mw=10)
    unit("CYCLE", {"technology": "Ciclo Combinado"})
    unit("COAL", CURVE | {"technology": "coal", "variable_cost": "", "other_fuel_ids": "OIL"})
    for parameter, from_mw, value in (
        ("variable_cost", "", 55),
        ("variable_cost", 300, 45),
        ("variable_cost", 500, 35),
        ("cold_start_mmbtu", "", 2),
        ("cold_start_om_mxn", "", 10),
        ("min_up_hours", "", 20),
    ):
        add("technology_defaults", technology="Carbón", parameter=parameter, from_mw=from_mw, value=value)

    unit("THREE", CURVE | STARTS, {"PIE": 150, "CIL": 100, "LIE": 50})
    unit("CHOSEN", CURVE, {"CIL": 200, "LIE": 100})
    add("unit_parameters", resource_id="CHOSEN", account_id="LIE", curve_from_mw=25, variable_cost=10)
    unit("OWN-CURVE", CURVE, {"A": 200, "B": 100})
    add("unit_parameters", resource_id="OWN-CURVE", account_id="B", heat_b=9)

    for name, a, b, price, mw in awkward_units():
        unit(name, CURVE | {"fuel_id": name, "heat_a": f"{a:f}", "heat_b": b}, capacity_mw=mw)
        add("fuel_prices", fuel_id=name, price=price)
    return quick.settled(feeds.write(tmp_path_factory.mktemp("references")), DAY)


def references(db, unit, item, columns="reference_price"):
    return rows_of(db, "reference_prices", unit, columns, f"item like '{item}'")


def test_equation_1_a_start_is_its_fuel_and_upkeep(db):
    # 250 × 70 + 4,000; 100 × 70 + 1,000; 150 × 70 + 2,000.
    expected = ["cold_start 21500", "hot_start 8000", "warm_start 12500"]
    assert references(db, "PLAIN", "%start", "item, reference_price") == expected
    assert references(db, "DUAL", "hot_start", "fuel_id, reference_price") == ["DIESEL 31000"]
    assert references(db, "DAM", "cold_start") == ["500"]


def test_equations_2_and_3_no_load_is_the_curve_at_zero(db):
    assert references(db, "PLAIN", "no_load") == ["7000"]
    assert references(db, "DAM", "no_load") == ["0"]


def test_equation_4_a_segment_is_priced_at_its_upper_end(db):
    # 7.4, 7.8 and 8.2 MMBtu/MWh at 70, and 40 + 50 + 3. Distribution and the loads' tariffs are not in it.
    assert references(db, "PLAIN", "segment", "up_to_mw, reference_price") == ["100 611", "200 639", "300 667"]
    assert references(db, "LOW-VOLTAGE", "segment") == ["707"]
    assert references(db, "RIVER", "segment") == ["73"]


def test_equation_4_is_exact_and_rounded_once(db):
    with localcontext(prec=60):
        for name, a, b, price, mw in awkward_units():
            expected = ((2 * a * mw + b) * price + 93).quantize(Decimal("0.000001"), ROUND_HALF_UP)
            assert list(map(Decimal, references(db, name, "segment"))) == [expected]


def test_the_cheapest_priced_fuel_or_blend_is_taken(db):
    # The blend is 0.25 × 70 + 0.75 × 150 = 130, and 8.2 × 130 + 93 = 1,159. Coal's price is of another day.
    assert references(db, "DUAL", "segment", "fuel_id, fuel_price, reference_price") == ["MIX 130 1159"]
    (warning,) = quick.findings(db, "results")["each_usable_fuel_has_a_price"].problems
    assert "no price of COAL, so MIX is taken as DUAL's cheapest fuel" in str(warning)


@pytest.mark.parametrize(
    ("unit", "expected"),
    [("LIMITED-E", "5 867"), ("LIMITED-F", "6 749"), ("LIMITED-O", "7 702"), ("DAM", "5 873")],
)
def test_equations_5_to_7_add_a_shadow_price(db, unit, expected):
    # 667 + 200; 8.2 × 80 + 93; 667 + 35; 20 + 800 + 53.
    assert references(db, unit, "segment", "equation, reference_price") == [expected]


def test_a_shadow_price_is_in_no_other_reference(db):
    assert references(db, "LIMITED-F", "no_load") + references(db, "LIMITED-F", "regulation") == ["7000", "12.28"]


def test_equation_8_and_table_1(db):
    # 2% of (8.2 × 70 + 40), and then 75, 70, 65 and 60% of that.
    assert rows_of(db, "reference_prices", "PLAIN", "item, reference_price", "equation = '8'") == [
        "non_spinning_10 8.596",
        "non_spinning_supplemental 7.368",
        "regulation 12.28",
        "spinning_10 9.21",
        "spinning_supplemental 7.982",
    ]


def test_equation_9_is_the_cost_registered_apart(db):
    assert references(db, "DAM", "regulation", "equation, reference_price") == ["9 8"]
    assert references(db, "DAM", "spinning_10") == ["6"]
    assert references(db, "RIVER", "regulation") == ["0"]


def test_anexo_a(db):
    # A MWh takes 0.5 × 12 of water and 1,000 × 20 / 30,000 of acid.
    assert references(db, "THIRSTY", "segment") == ["673.666667"]
    # The 30 days have 721 hours, 720 at 1,000 and one at 1,721: a mean of 1,001. Each start takes 90 × 20 / 4 of acid.
    assert references(db, "THIRSTY", "hot_start", "mean_pml, reference_price") == [f"1001 {8000 + 450 + 1001}"]
    assert references(db, "THIRSTY", "cold_start") == [f"{21500 + 450 + 80 * 12 + 3 * 1001}"]
    assert "a_mean_pml_has_30_days" not in quick.findings(db, "results")


def test_a_day_keeps_only_the_prices_that_it_used(db):
    def used(feed, columns):
        rows = catalog.feeds()[feed].used_rows.replace("$day", f"date '{DAY}'")
        return db.sql(f"select {columns} from ({rows}) order by all").fetchall()

    assert used("price_history", "max(node_id), count(*), max(pml)") == [("01N-230", 721, 1721)]
    assert {fuel for (fuel,) in used("fuel_prices", "fuel_id") if fuel[0] != "R"} == {"GAS", "OIL", "DIESEL"}


@pytest.mark.parametrize(
    ("unit", "item", "expected"),
    [
        ("HALF-PRICED", "segment", "missing_fuel_price the day has no price of SOOT"),
        ("HALF-PRICED", "no_load", "missing_fuel_price the day has no price of SOOT"),
        ("HALF-PRICED", "regulation", "missing_fuel_price the day has no price of SOOT"),
        ("NO-COST", "segment", "missing_parameter no variable_cost is registered"),
        ("NO-COST", "hot_start", "missing_parameter no hot_start_mmbtu, hot_start_om_mxn is registered"),
        ("NO-FUEL", "segment", "missing_parameter no fuel_id is registered"),
        ("NO-CURVE", "segment", "missing_parameter no fuel_id, heat_b is registered"),
        ("NOTHING", "no_load", "missing_parameter no heat_c is registered"),
        ("NOTHING", "regulation", "missing_parameter no technology is registered"),
    ],
)
def test_a_missing_input_is_named_and_is_never_zero(db, unit, item, expected):
    assert references(db, unit, item, "reference_price, status, missing") == [f"- {expected}"]


def test_defaults_fill_what_is_not_registered_and_are_named(db):
    columns = "ramp_mw_per_min, emergency_ramp_mw_per_min, min_up_hours, min_down_hours, max_starts_per_day"
    # 8.33% and 9.08% of 50 MW. The combined cycle's normal ramp and shortest stop are not legible.
    assert rows_of(db, "reference_parameters", "TURBINE", columns) == ["4.165 4.54 5 2 2"]
    assert rows_of(db, "reference_parameters", "CYCLE", columns) == ["- 16.35 12 - 1"]
    others = "emergency_min_mw, emergency_max_mw, warm_after_hours, cold_after_hours"
    assert rows_of(db, "reference_parameters", "TURBINE", others) == ["10 50 8 48"]
    (named,) = rows_of(db, "reference_parameters", "TURBINE", "defaults")
    assert "min_down_hours" in named
    assert "min_up_hours" not in named


def test_a_feed_gives_the_other_defaults_by_size(db):
    columns = "reference_price, uses_defaults"
    assert references(db, "COAL", "segment", columns) == ["672 True"]  # 8.2 × 70 + 45 + 53
    assert references(db, "COAL", "cold_start", columns) == ["93000 True"]  # 300 × (2 × 150 + 10), on the dearest fuel
    assert references(db, "COAL", "no_load", columns) == ["7000 False"]
    assert rows_of(db, "reference_parameters", "COAL", "min_up_hours") == ["20"]


def test_a_share_takes_its_segment_of_the_whole_curve(db):
    columns = "account_id, curve_from_mw, heat_a, heat_b, heat_c"
    # B + 2 × 0.002 × s. The CIL takes the dearest 100 MW.
    expected = ["CIL 200 0.002 7.8 0", "LIE 150 0.002 7.6 0", "PIE 0 0.002 7 100"]
    assert rows_of(db, "reference_parameters", "THREE", columns) == expected
    assert rows_of(db, "reference_prices", "THREE", "distinct account_id", "item <> 'segment'") == ["PIE"]


def test_a_share_may_choose_its_segment_or_register_its_curve(db):
    columns = "account_id, reference_price"
    assert references(db, "CHOSEN", "segment", columns) == ["CIL 639", "LIE 588"]  # 7.5 × 70 + 10 + 53
    assert references(db, "OWN-CURVE", "segment", columns) == ["A 639", "B 723"]  # 9 × 70 + 93


def test_who_has_a_reference_for_reserves(db):
    assert references(db, "CHOSEN", "regulation", "account_id") == ["LIE"]
    assert references(db, "OWN-CURVE", "regulation", "account_id") == ["A"]


def test_nothing_here_stops_a_run(db):
    assert quick.problems(db, "ingest", "results") == []
