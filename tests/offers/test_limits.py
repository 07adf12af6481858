"""The yearly cap and floor (equations 10 and 11), and the independence of days."""

from datetime import date, timedelta

import pytest

from cuadre import catalog
from cuadre.pipelines.daily import DAY
from tests import quick
from tests.offers.homes import CURVE, Feeds, rows_of

DAYS = (date(2017, 12, 31), date(2018, 1, 1), date(2018, 12, 31), date(2019, 1, 1), date(2020, 1, 1))
MARKET = 'scope = "market"\noffers.tolerance_percent = 2.5'


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    feeds = Feeds(DAYS[0])
    for before in range(1, 94):
        day = date(2018, 1, 1) - timedelta(before)
        diesel = {date(2017, 9, 30): 900, date(2017, 10, 1): 350}.get(day, 300)
        feeds.add("fuel_prices", operating_day=day, fuel_id="DIESEL", price=diesel)
        feeds.add("fuel_prices", operating_day=day, fuel_id="GAS", price=80 if before == 40 else 70)
    feeds.add("tariffs", tariff="transmission", kind="unit", price=53, valid_to="2018-06-30")
    feeds.add("tariffs", tariff="transmission", kind="unit", price=60, valid_from="2018-07-01")
    feeds.add("offer_limits", year=2018, minimum_load_hours=6)
    feeds.add("offer_limits", year=2019, cap=9000, floor=-500)
    feeds.unit("CYCLE", CURVE | {"cold_start_mmbtu": 2000, "cold_start_om_mxn": 50000}, {"A": 200, "B": 100}, min_mw=90)
    peaker = {"fuel_id": "DIESEL", "heat_b": 11, "cold_start_mmbtu": 40, "cold_start_om_mxn": 1000}
    feeds.unit("PEAKER", CURVE | peaker, capacity_mw=50, min_mw=10)
    feeds.unit("NEWER", CURVE | {"fuel_id": "DIESEL", "heat_b": 20}, valid_from="2018-02-01")
    feeds.unit("DAM", {"variable_cost": 20})
    for day in DAYS:
        if day != DAYS[0]:
            feeds.price(day, 1, 900)
        feeds.offer("DAM", operating_day=day, price=5000)
    feeds.add("fuel_prices", operating_day=DAYS[1], fuel_id="DIESEL", price=500)
    feeds.offer("DAM", hour=2, price="74.825")
    feeds.offer("DAM", hour=3, price="74.825001")
    return feeds.write(tmp_path_factory.mktemp("limits"), MARKET)


@pytest.fixture(scope="module")
def db(home):
    return quick.settled(home, *DAYS)


def limits(db, day):
    columns = "cap::double, floor::double, cap_basis, floor_basis, cap_resource_id, floor_resource_id"
    return db.execute(f"select {columns} from offer_limits where operating_day = ?", [day]).fetchone()


def test_2017_has_the_published_limits(db):
    assert limits(db, DAYS[0]) == (7950, -10425, "published", "published", None, None)


def test_equations_10_and_11_give_one_cap_and_floor_for_the_year(db):
    # The peaker: 11.2 × 350 + 40 + 53. The cycle: (2,000 × 80 + 50,000) / (90 × 6), against the peaker's 250.
    expected = (4013, -388.888889, "fleet", "fleet", "PEAKER", "CYCLE")
    assert limits(db, DAYS[1]) == limits(db, DAYS[2]) == expected


def test_given_limits_are_taken(db):
    assert limits(db, DAYS[3]) == (9000, -500, "given", "given", None, None)


def test_with_no_fuel_prices_a_hydro_unit_does_not_set_the_cap(db):
    assert limits(db, DAYS[4]) == (None, None, "none", "none", None, None)
    (warning,) = quick.findings(db, "results")["offers_have_a_cap_and_floor"].problems
    assert "No cap or floor is known for 2020" in str(warning)


def test_each_day_is_screened_against_its_own_years_cap(db):
    verdicts = rows_of(db, "offer_checks", "DAM", "operating_day, verdict", "hour = 1")
    assert [row.split()[1] for row in verdicts] == ["above_reference", *["above_cap"] * 2, *["above_reference"] * 2]


def test_the_tolerance_is_a_setting(db):
    # 102.5% of 20 + 53 is 74.825.
    assert rows_of(db, "offer_checks", "DAM", "hour, verdict", "hour > 1") == ["2 accepted", "3 above_reference"]


def test_a_portfolio_does_not_work_out_the_markets_limits(home, tmp_path):
    (tmp_path / "landing").symlink_to(home / "landing")
    assert limits(quick.settled(tmp_path, DAYS[1]), DAYS[1]) == (None, None, "none", "none", None, None)


def test_a_day_alone_has_the_same_results_and_inputs_as_among_others(home, db):
    day = f"date '{DAYS[2]}'"
    queries = [
        f"select {', '.join(column.name for column in table.columns)} from {table.name} where operating_day = {day}"
        for table in catalog.tables_of(DAY)
        if table.name.startswith(("offer", "reference", "compliance", "parameter"))
    ]
    costs = ("unit_parameters", "fuel_prices", "fuel_blends", "tariffs", "offer_limits", "price_history")
    used = {feed: catalog.feeds()[feed].used_rows.replace("$day", day) for feed in costs}
    alone = quick.settled(home, DAYS[2])
    for sql in (*queries, *used.values()):
        ordered = f"from ({sql}) order by all"
        assert alone.sql(ordered).fetchall() == db.sql(ordered).fetchall(), sql
    # The cap's two fuels, on the 92 days from October to December.
    assert len(alone.sql(used["fuel_prices"]).fetchall()) == 2 * 92
