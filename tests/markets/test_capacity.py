"""One small market, whose figures are worked out in the comments.

SIN's reserves are lowest in hours 15 to 19 of 1 to 20 July 2018. The year before had its critical hours from 17 July,
so the window opens on 3 July, and 90 hours count. SUR lies in SIN, and is critical in hours 20 to 24 of the same days.
"""

from datetime import date

import pytest

from cuadre.market import days_between
from cuadre.pipelines.markets import CAPACITY
from tests.harness import edit, write
from tests.markets.running import calculated, ingested, judged, rows

JULY = days_between(date(2018, 7, 1), date(2018, 7, 20))
CLOCK_CHANGES = {date(2017, 4, 2): 23, date(2017, 10, 29): 25, date(2018, 4, 1): 23, date(2018, 10, 28): 25}

FEEDS = {
    "accounts": "account_id,participant_id\n" + "\n".join(f"{a},{a}" for a in ("G1", "G2", "G3", "L1", "L2", "L3")),
    "resources": """
        resource_id,kind,system,node_id,account_id,capacity_mw,upc,valid_from
        FIRM,unit,SIN,01N,G1,100,,2016-01-01
        WIND,unit,SIN,01N,G2,60,,2016-01-01
        UPC,unit,SIN,01N,G1,100,dynamic,2016-01-01
        TWINS,unit,SIN,01N,G2,40,dynamic,2016-01-01
        WHOLE,unit,SIN,01N,G3,10,combined,2016-01-01
        NEW,unit,SIN,01N,G3,20,,2018-07-12
        RENTED,unit,SIN,01N,G3,50,,2016-01-01
        SOUTH,unit,SIN,02S,G3,50,,2016-01-01
        TOWN,load,SIN,01N,L1,200,,2016-01-01
        MILL,load,SIN,01N,L2,50,,2016-01-01
        PORT,load,SIN,02S,L3,90,,2016-01-01
    """,
    "shares": """
        resource_id,account_id,contract,capacity_mw,valid_from
        UPC,G1,PIE,50,2016-01-01
        UPC,G2,CIL,30,2016-01-01
        UPC,G3,LIE,20,2016-01-01
        TWINS,G2,LIE,30,2016-01-01
        TWINS,G3,LIE,10,2016-01-01
        WHOLE,G3,LIE,6,2016-01-01
        WHOLE,G1,LIE,4,2016-01-01
    """,
    "protocol_contracts": "resource_id,price,valid_from,valid_to\nRENTED,3000,2018-05-01,2018-10-31",
    "capacity_zones": "year,zone_id,parent_zone_id,reserve_percent,efficient_percent,local_percent,fixed_cost,"
    "variable_cost,previous_first_day,previous_last_day\n"
    "2018,SIN,,10,30,,1000000,900,,\n"
    "2018,SUR,SIN,10,30,80,1000000,900,2017-07-01,2017-07-20",
    "capacity_zone_nodes": "year,node_id,zone_id\n2018,02S,SUR",
    "capacity_units": """
        year,resource_id,basis,deliverable_mw,proven_mw,failed_mw
        2018,FIRM,firm,,,15
        2018,WIND,intermittent,,,
        2018,UPC,firm,75,,
        2018,TWINS,limited_energy,,,
        2018,WHOLE,firm,,8,
        2018,NEW,firm,,,
        2018,SOUTH,firm,,,
        2018,MILL,demand_response,,,
    """,
    "capacity_trades": "year,trade_id,zone_id,seller_account_id,buyer_account_id,mw\n"
    "2018,T1,SIN,G1,L1,100\n2018,T2,SUR,G3,L3,10",
}


def zone_hours():
    lines = ["operating_day,hour,zone_id,demand_mw,available_mw,import_mw,controllable_mw,pml"]
    for day in days_between(date(2017, 1, 1), date(2018, 12, 31)):
        for hour in range(1, CLOCK_CHANGES.get(day, 24) + 1):
            # 2017 goes by demand. In 2018 demand peaks in December, when there is plenty of generation.
            peak = 15 <= hour <= 19 and (date(2017, 7, 17) <= day <= date(2017, 8, 5) or day >= date(2018, 12, 1))
            tight = day in JULY and 15 <= hour <= 19
            lines.append(f"{day},{hour},SIN,{300 if peak else 200},{250 if tight else 400},,,{1900 if tight else 800}")
            if day.year == 2018:
                # In March its imports are lower still, but controllable demand makes up for that.
                tight, march = day in JULY and hour >= 20, day.month == 3
                imports = 20 if march else 25 if tight else 50
                lines.append(f"{day},{hour},SUR,60,40,{imports},{15 * march},{2900 if tight else 0}")
    return "\n".join(lines)


def resource_hours():
    lines = ["operating_day,hour,resource_id,metered_mw,offered_mw,unavailable_mw,rescheduled_mw,maintenance"]
    for day in JULY:
        for hour in range(15, 25):
            values = {
                "FIRM": {3: ",0,,,true", 4: ",0,,100,", 5: ",100,26.1,,"}.get(day.day, ",100,,,"),
                "WIND": f"{-1 if hour == 15 else 25},60,,,",
                "UPC": f",{60 if day.day <= 11 else 100},,,",
                "TWINS": "20,40,,,",
                "WHOLE": ",10,,,",
                "NEW": ",20,,,",
                "RENTED": "50,50,,,",
                "SOUTH": f",{40 if hour >= 20 else 50},,,",
                "TOWN": "150,,,,",
                "MILL": "40,12,2,,",
                "PORT": f"{60 if hour >= 20 else 50},,,,",
            }
            lines += [f"{day},{hour},{resource},{row}" for resource, row in values.items()]
    return "\n".join(lines)


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    home = tmp_path_factory.mktemp("capacity")
    write(home, 'scope = "market"', **FEEDS, capacity_zone_hours=zone_hours(), capacity_resource_hours=resource_hours())
    return calculated(ingested(home, CAPACITY, 2018), CAPACITY)


@pytest.fixture
def changed(base):
    """The market cleared again after a change to its inputs."""

    def clear(sql):
        base.execute(sql)
        return calculated(base, CAPACITY)

    base.begin()
    yield clear
    base.rollback()


def test_critical_hours_by_reserves_within_the_window_of_last_year_s_peaks(base):
    sql = """select zone_id, is_counted, count(*), min(operating_day), max(operating_day), min(hour), max(hour)
        from capacity_critical_hours group by all"""
    assert rows(base, sql) == [
        "SIN False 10 2018-07-01 2018-07-02 15 19",
        "SIN True 90 2018-07-03 2018-07-20 15 19",
        "SUR True 100 2018-07-01 2018-07-20 20 24",
    ]


def test_the_window_closes_14_days_after_last_year_s_last_hour(changed):
    db = changed("update raw_capacity_zones set previous_last_day = '2017-07-04' where zone_id = 'SUR'")
    sql = "select max(operating_day), count(*) from capacity_critical_hours where zone_id = 'SUR' and is_counted"
    assert rows(db, sql) == ["2018-07-18 90"]


def test_delivered_capacity(base):
    sql = "select zone_id, resource_id, account_id, hours, production_mw, delivered_mw from capacity_delivered"
    assert rows(base, sql) == [
        # 3 July is maintenance: two hours at 0 and three left out. 4 July was moved by CENACE, and counts in full.
        # (80 × 100 + 5 × 73.9) / 87 = 96.201149, less 10% of the 15 MW that failed a test.
        "SIN FIRM G1 87 96.201149 94.701149",
        "SIN MILL L2 90 10 10",  # 12 offered, 2 dispatched.
        "SIN NEW G3 90 10 10",  # In force for 45 of the 90 hours.
        "SIN RENTED G3 90 0 0",
        "SIN SOUTH G3 90 50 50",
        "SIN TWINS G2 90 15 15",  # By its output of 20, shared 30 to 10.
        "SIN TWINS G3 90 5 5",
        # Half the hours at 60 (50, 10, 0) and half at 100 (50, 30, 20). The network takes 75, which cuts the LIE.
        "SIN UPC G1 90 50 50",
        "SIN UPC G2 90 20 20",
        "SIN UPC G3 90 10 5",
        "SIN WHOLE G3 90 10 8",
        "SIN WIND G2 90 20 20",  # Four hours in five at 25. Station use is not negative capacity.
        "SUR SOUTH G3 100 40 40",
    ]


def test_prices_with_a_surplus_in_the_system_and_a_shortfall_in_the_zone(base):
    sql = """select zone_id, offer_mw, obligation_mw, efficient_mw, local_price, closing_price, rent, net_price,
        operating_day from capacity_markets"""
    assert rows(base, sql) == [
        # 287.701149 MW are delivered and 1.1 × 240 = 264 required, of which trades and L2's own 10 MW cover 120.
        # The efficient level is 0.2 × 240 = 48 MW further. 2,000,000 − 1,000,000 × 23.701149 / 48, less 100 × 1,000.
        "SIN 167.701149 144 192 1506226.0625 1506226.0625 100000 1406226.0625 2019-02-28",
        # 0.8 × 1.1 × 60 = 52.8 are required, and 40 delivered. The rent is 100 × 2,000.
        "SUR 30 42.8 52.4 2000000 2000000 200000 1800000 2019-02-28",
    ]


def test_payments(base):
    assert rows(base, "select zone_id, account_id, side, quantity_mw, amount_mxn from capacity_payments") == [
        # Each side is 235,825,726.434996. Alone, G1's 62,859,920.747496 would round up, but it is the lesser remainder.
        "SIN G1 sale 44.701149 62859920.74",
        "SIN G2 sale 55 77342433.44",
        "SIN G3 sale 68 95623372.25",
        # The 23.701149 MW of excess go by gross obligations of 165, 44 and 55.
        "SIN L1 excess 14.813218 -20830733.22",
        "SIN L1 purchase 65 -91404694.06",
        "SIN L2 excess 3.950192 -5554862.94",
        "SIN L2 purchase 34 -47811686.13",
        "SIN L3 excess 4.937739 -6943577.27",
        "SIN L3 purchase 45 -63280172.81",
        # At 1,800,000 − 1,406,226.0625.
        "SUR G3 sale 30 11813218.13",
        "SUR L3 purchase 30 -11813218.13",
    ]
    assert judged(base, CAPACITY, "ingest") == ([], [])
    short = "L3 is left 12.8 MW short of its obligation in SUR (Base 11.2.9(c))."
    assert judged(base, CAPACITY, "results") == ([], [short])


def test_a_shortfall_is_shared_and_a_zone_with_a_surplus_closes_at_its_system_s_price(changed):
    db = changed("""
        update raw_capacity_units set deliverable_mw = 47 where resource_id = 'FIRM';
        update raw_capacity_zones set local_percent = 25 where zone_id = 'SUR';
    """)
    sql = "select zone_id, local_price, closing_price, net_price, paid_price from capacity_markets"
    assert rows(db, sql) == ["SIN 2000000 2000000 1900000 1900000", "SUR 0 2000000 1800000 1900000"]
    # G1 has sold 100 and delivers 97. The 123 MW on offer meet obligations of 3, 65, 34 and 45.
    sql = "select account_id, bought_mw, unmet_mw from capacity_positions where zone_id = 'SIN' and obligation_mw > 0"
    assert rows(db, sql) == [
        "G1 2.510204 0.489796",
        "L1 54.387755 10.612245",
        "L2 28.44898 5.55102",
        "L3 37.653061 7.346939",
    ]
    sql = "select zone_id, sum(amount_mxn), sum(abs(amount_mxn)) from capacity_payments group by all"
    assert rows(db, sql) == ["SIN 0 467400000"]


def test_an_excluded_account_buys_nothing_and_guarantees_are_valued_as_if_it_did(changed):
    db = changed("insert into raw_capacity_exclusions values (2018, 'L2', 'file', 2)")
    # The surplus grows by 34 MW: 2,000,000 − 1,000,000 × 57.701149 / 48.
    assert rows(db, "select closing_price from capacity_markets where zone_id = 'SIN'") == ["797892.729167"]
    sql = "select account_id, bought_mw, unmet_mw, exposure_mxn from capacity_positions where account_id like 'L%'"
    assert rows(db, f"{sql} and zone_id = 'SIN'") == ["L1 65 0 91404694.06", "L2 0 34 0", "L3 45 0 63280172.81"]
    assert rows(db, "select zone_id, sum(amount_mxn) from capacity_payments group by all") == ["SIN 0", "SUR 0"]


def test_a_portfolio_takes_the_market_s_totals_as_published(changed):
    db = changed("""
        update run_settings set scope = 'portfolio', participants = ['L1'];
        delete from raw_capacity_resource_hours where resource_id <> 'TOWN';
        update raw_capacity_zones set offer_mw = 167.701149, obligation_mw = 144, requirement_mw = 264
        where zone_id = 'SIN';
    """)
    assert rows(db, "select account_id, side, quantity_mw, amount_mxn from capacity_payments") == [
        "L1 excess 14.813218 -20830733.22",
        "L1 purchase 65 -91404694.06",
    ]
    (problem,), _ = judged(db, CAPACITY, "ingest")
    assert "line 3, column offer_mw, value '': The price of SUR depends on the whole market" in problem


def test_a_zone_s_hours_are_worked_out_from_its_resources(changed):
    db = changed("""
        delete from raw_capacity_zone_hours where zone_id = 'SIN' and operating_day = '2018-07-05' and hour in (15, 16);
        update raw_capacity_resource_hours set pml = if(resource_id = 'TWINS', 3300, 1000),
            metered_mw = coalesce(metered_mw, if(resource_id = 'FIRM', 30, 0))
        where operating_day = '2018-07-05' and hour = 15;
        delete from raw_capacity_resource_hours
        where operating_day = '2018-07-05' and hour = 16 and resource_id = 'UPC'
    """)
    sql = """select hour, demand_mw, available_mw, reserve_mw, pml from capacity_series
        where zone_id = 'SIN' and operating_day = '2018-07-05' and hour in (15, 16)"""
    # 73.9 + 0 + 60 + 20 + 10 + 50 without the protocol's unit, against 240 − 10. TWINS gives 20 of the 100 MWh.
    assert rows(db, sql) == ["15 240 213.9 -16.1 1460", "16 240 - - -"]
    problems, _ = judged(db, CAPACITY, "results")
    assert "SIN has no available_mw in 1 hours of 2018, first on 2018-07-05, hour 16" in problems[0]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (
            "update raw_capacity_zone_hours set hour = 24 where operating_day = '2017-04-02' and hour = 23",
            [
                "SIN has no demand_mw in 1 hours of 2017, first on 2017-04-02, hour 23",
                "column hour, value '24': 2017-04-02 has no such hour in SIN",
            ],
        ),
        (
            """
            delete from raw_capacity_units where resource_id = 'WIND';
            delete from raw_capacity_resource_hours where resource_id = 'TOWN' and operating_day = '2018-07-09';
            update raw_capacity_resource_hours set offered_mw = null where resource_id = 'NEW' and hour = 17;
            update raw_capacity_zones set previous_first_day = '2017-01-01', previous_last_day = '2017-01-02'
            where zone_id = 'SUR';
            """,
            [
                "Every critical hour of SUR in 2018 is outside the 14-day window",
                "WIND has no row for the year",
                "TOWN has no metered_mw in 5 critical hours, first on 2018-07-09, hour 15",
                "NEW has no offered_mw in 9 critical hours, first on 2018-07-12, hour 17",
            ],
        ),
    ],
    ids=["zone", "resources"],
)
def test_what_is_missing_stops_the_run(changed, change, expected):
    problems, _ = judged(changed(change), CAPACITY, "results")
    assert [text for text in expected if text not in "\n".join(problems)] == []
    assert len(problems) == len(expected)


def test_bad_parameters_are_placed(tmp_path):
    write(
        tmp_path,
        'scope = "market"',
        **FEEDS,
        capacity_resource_hours="operating_day,hour,resource_id,metered_mw,offered_mw,unavailable_mw\n"
        "2018-07-01,1,FIRM,,10,11\n2018-07-01,1,TOWN,-5,,",
    )
    edit(tmp_path, "capacity_zones", "SUR,SIN,10,30,80,1000000,900,2017", "SUR,SUR,10,5,,1000000,900,2018")
    edit(tmp_path, "capacity_trades", "T2,SUR", "T2,NORTE")
    edit(tmp_path, "capacity_units", "MILL,demand_response", "MILL,firm")
    edit(tmp_path, "shares", "PIE,50", "PIE,51")
    problems, _ = judged(ingested(tmp_path, CAPACITY, 2018), CAPACITY, "ingest")
    assert sorted(problem.split(", value")[0].split("/")[-1] for problem in problems) == [
        "capacity_resource_hours.csv, line 2, column unavailable_mw",
        "capacity_resource_hours.csv, line 3, column metered_mw",
        "capacity_trades.csv, line 3, column zone_id",
        "capacity_units.csv, line 9, column basis",
        "capacity_zones.csv, line 3, column efficient_percent",
        "capacity_zones.csv, line 3, column local_percent",
        "capacity_zones.csv, line 3, column parent_zone_id",
        "capacity_zones.csv, line 3, column previous_first_day",
        "resources.csv, line 4, column capacity_mw",
    ]
