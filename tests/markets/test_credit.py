"""Credit on Tuesday 20 and Wednesday 21 March 2018, with figures worked out from Base 4.3 and 17.9.

The days from 26 February to 4 March are invoiced from 12 to 18 March, so they are collected on the 21st and paid on
the 28th. The week before them is collected on the 14th and paid on the 21st. Statements are out up to the 13th.
"""

from datetime import date

import pytest

from cuadre import catalog
from cuadre.market import days_between
from cuadre.markets.credit.estimated import LOAD_SERVICES, TARIFFS, UNIT_SERVICE
from cuadre.pipelines.markets import CREDIT
from tests.harness import edit, flat_prices, write
from tests.markets.running import calculated, ingested, judged, rows

DAYS = ("2018-03-20", "2018-03-21")
FEEDS = {
    "accounts": "account_id,participant_id\nL,LOAD\nG,GEN\nX1,TRADER\nX2,TRADER\nA,A\nB,B\nC,C\nD,D\nE,E",
    "guarantees": """
        guarantee_id,participant_id,amount_mxn,valid_from,valid_to
        1,LOAD,5000000,2018-01-01,
        2,LOAD,585750,2018-01-01,2018-03-20
        3,TRADER,1000000,2018-01-01,
        4,A,100000,2018-01-01,
        5,B,100000,2018-01-01,
        6,C,100000,2018-01-01,
        7,D,100000,2018-01-01,
    """,
    "credit_terms": """
        participant_id,volatility_percent,prudential_percent,reduction_mxn,minimum_mxn,valid_from
        LOAD,10,5,13430,5500000,2018-01-01
        TRADER,0,10,,,2018-01-01
    """,
    "potential_charges": """
        participant_id,reference_id,amount_mxn,valid_from
        TRADER,DFT bids,3000,2018-01-01
        A,bids,79999.99,2018-01-01
        B,bids,90000,2018-01-01
        C,bids,100000,2018-01-01
        D,bids,100000.01,2018-01-01
        E,bids,0.01,2018-01-01
    """,
    "late_payments": """
        invoice_id,account_id,amount_mxn,due_on,paid_on
        F1,X1,1,2016-12-07,2016-12-08
        F2,X1,1,2017-01-04,2017-01-05
        F3,X2,1,2017-02-01,2017-02-02
        F4,X1,1,2017-03-22,2017-03-23
        F5,X1,7000,2018-03-14,2018-03-21
        F6,L,1,2018-03-07,2018-03-07
    """,
    "cel_offers": """
        operating_day,offer_id,account_id,side,quantity,price
        2018-03-14,b,X1,buy,100,999
        2018-03-14,s,X1,sell,50,1
    """,
    "cel_prices": "operating_day,price\n2017-06-01,250",
    "prices": flat_prices(dict.fromkeys(days_between(date(2018, 3, 14), date(2018, 3, 21)), 24), mtr=5000)
    + "\n"
    + flat_prices({"2018-03-13": 24}, mda=1700, mtr=None).partition("\n")[2],
}

PUBLISHED = """
    insert into carried_settlement_lines by name
    from (select unnest(generate_series(date '2018-02-08', date '2018-03-21', interval 1 day))::date as operating_day),
    (
        select *, 'SIN' as system, '01N-230' as node_id from (values
            ('L', 'MDA', 'energy', 'TOWN', 'direct_load', -90, -90000),
            ('L', 'MTR', 'energy', 'TOWN', 'direct_load', -10, -10000),
            ('L', 'OTHER', 'transmission', 'TOWN', null, 100, -10000),
            ('G', 'MDA', 'energy', 'UNIT', 'unit', 200, 200000),
            ('G', 'MDA', 'reserve', 'UNIT', 'regulation', 5, 1000),
            ('G', 'OTHER', 'transmission', 'UNIT', null, 200, -500)
        ) as daily (account_id, market, charge, reference_id, variant, quantity_mwh, amount_mxn)
    );
    insert into carried_settlement_lines (operating_day, system, market, account_id, charge, reference_id, amount_mxn)
    values ('2018-03-19', 'SIN', 'MDA', 'X2', 'bilateral', 'T1', -4000);
    insert into carried_statements (operating_day, cycle, account_id, total_mxn, statement_on, due_on)
    values ('2018-01-15', 1, 'X1', -1160, '2018-03-05', '2018-03-21');
    insert into carried_cel_markets (operating_day, price) values ('2017-12-01', 300), ('2018-03-14', 700);
    insert into carried_capacity_positions (operating_day, year, zone_id, account_id, exposure_mxn)
    values ('2018-03-15', 2017, 'SIN', 'X2', 50000);
"""


@pytest.fixture(scope="module")
def tracked(tmp_path_factory):
    db = ingested(write(tmp_path_factory.mktemp("credit"), **FEEDS), CREDIT, *DAYS)
    db.execute(PUBLISHED)
    return calculated(db, CREDIT)


@pytest.fixture
def changed(tracked):
    def track(sql):
        tracked.execute(sql)
        return calculated(tracked, CREDIT)

    tracked.begin()
    yield track
    tracked.rollback()


def items(db, participant, day):
    sql = "select item, sum(amount_mxn) from credit_items where participant_id = ? and operating_day = ? group by all"
    return rows(db, sql, participant, day)


def test_a_load(tracked):
    assert items(tracked, "LOAD", DAYS[0]) == [
        "consumption 2057000",  # 17 days × 100 MWh × a mean price of 1,100, and 10%.
        "prudential_margin 213430",
        "reduction -13430",
        "services 170000",
        "statement 2041600",  # 16 days × 110,000, with VAT.
    ]
    assert items(tracked, "LOAD", DAYS[1]) == [
        "consumption 1870000",  # The dear day has left the mean.
        "prudential_margin 165800",
        "reduction -13430",
        "services 170000",
        "statement 1276000",  # A week is paid, and one more statement is out.
    ]


def test_a_generator_is_paid_a_week_after_it_pays(tracked):
    assert items(tracked, "GEN", DAYS[0]) == [
        "generation 77000",  # 5% of 7 days × 200 MWh × 1,100.
        "services 350",
        "statement -5353400",  # (16 days × 500 − 23 days × 201,000), with VAT.
    ]


def test_the_other_markets_a_resettlement_and_an_overdue_invoice(tracked):
    assert items(tracked, "TRADER", DAYS[0]) == [
        "bilateral 4000",
        "capacity 50000",
        "cel 30000",  # At the price of the market before, not its own.
        "other 3000",
        "overdue 7000",
        "prudential_margin 19032",  # Doubled until a year after its fourth default in twelve months.
        "statement 1160",
    ]
    assert items(tracked, "TRADER", DAYS[1]) == [
        "bilateral 4000",
        "capacity 50000",
        "other 3000",
        "prudential_margin 11400",
    ]


def test_thresholds(tracked):
    sql = "select participant_id, used_percent, status, defaults from credit_exposure where operating_day = ?"
    assert rows(tracked, sql, DAYS[0]) == [
        "A 80 ok 0",
        "B 90 daily_notice 0",
        "C 100 daily_notice 0",
        "D 100 exceeded 0",
        "E - exceeded 0",
        "GEN - ok 0",
        "LOAD 80 notice 0",
        "TRADER 11.42 ok 2",
    ]
    problems, warnings = judged(tracked, CREDIT, "results")
    assert problems == []
    assert {
        "On 2018-03-20 the liability of LOAD is 80% of its guarantees, which is 80% or more (Base 4.4.5).",
        "On 2018-03-20 the liability of D is 100000.01, more than its guarantees of 100000 (Base 4.4.1).",
        "On 2018-03-21 LOAD guarantees 5000000, less than its minimum of 5500000 (Base 4.4.6).",
        "GEN has no credit_terms on 2018-03-20, so its liability has no margins.",
    } <= set(warnings)


def test_a_closed_cycle_takes_the_place_of_the_day_s_lines_and_three_defaults_double_nothing(changed):
    db = changed("""
        insert into carried_closed_cycles (operating_day, cycle) values ('2018-03-10', 0);
        insert into carried_statements (operating_day, cycle, account_id, total_mxn, statement_on, due_on)
        values ('2018-03-10', 0, 'L', -100000, '2018-03-17', '2018-03-28');
        update raw_late_payment_history set due_on = '2017-01-04' where invoice_id = 'F3';
    """)
    assert "statement 2014000" in items(db, "LOAD", DAYS[0])
    assert "prudential_margin 9516" in items(db, "TRADER", DAYS[0])


def test_what_is_missing_is_said(changed):
    db = changed("""
        delete from carried_settlement_lines where operating_day between '2018-03-14' and '2018-03-20';
        delete from carried_cel_markets;
        delete from raw_cel_price_history;
    """)
    assert "consumption 2057000" in items(db, "LOAD", DAYS[0])
    problems, warnings = judged(db, CREDIT, "results")
    assert len(problems) == 2
    assert "None of the 7 days before 2018-03-21 is settled" in problems[0]
    assert "line 2: b is valued at the price of the certificate market before 2018-03-14" in problems[1]
    assert any("6 days from 2018-03-14 to 2018-03-19 have no settled lines" in warning for warning in warnings)


def test_a_guarantee_of_an_unknown_participant_stops_the_run(tmp_path):
    write(tmp_path, accounts=FEEDS["accounts"], guarantees=FEEDS["guarantees"])
    edit(tmp_path, "guarantees", "3,TRADER", "3,TRADRE")
    (problem,), _ = judged(ingested(tmp_path, CREDIT, DAYS[0]), CREDIT, "ingest")
    assert "guarantees.csv, line 4, column participant_id, value 'TRADRE'" in problem


def test_the_services_estimated_are_charges():
    assert {*LOAD_SERVICES, *TARIFFS, UNIT_SERVICE} <= {charge.name for charge in catalog.charges()}
