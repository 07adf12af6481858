"""Starts at midnight, must-run in the MTR, prices that are late in part, and placeholders."""

from datetime import date

import pytest

from cuadre import catalog
from cuadre.errors import BadData
from tests.harness import edit, flat_prices, hourly_readings, one_unit, write
from tests.quick import ingested, problems, settled

# The day before DAY has no schedules, and only its last readings.
DAY, NEXT = date(2018, 1, 15), date(2018, 1, 16)
UNITS = ("WAS-OFF", "WAS-ON", "ALL-NIGHT", "SELF")


def rows(*lines):
    return "\n".join(lines)


@pytest.fixture(scope="module")
def market(tmp_path_factory):
    """Units that offer a start at $500 and energy at $1,300, against PMLs of $1,000 and $1,200."""
    output = {"WAS-OFF": 10000, "WAS-ON": 10000, "ALL-NIGHT": 10000, "SELF": 12000}
    home = write(
        tmp_path_factory.mktemp("edges"),
        'scope = "market"',
        accounts="account_id,participant_id\nA1,P1\nA2,P2",
        resources=rows(
            "resource_id,kind,system,node_id,account_id,capacity_mw,valid_from",
            *(f"{unit},unit,SIN,01N-230,A1,50,2016-01-01" for unit in UNITS),
            "L1,load,SIN,01N-230,A2,50,2016-01-01",
        ),
        meters=rows(
            "meter_id,resource_id,role,minutes,valid_from",
            *(f"{unit},{unit},main,60,2016-01-01" for unit in UNITS),
            "NOISY,WAS-OFF,scada,5,2016-01-01",
        ),
        measurements=rows(
            "meter_id,interval_end,delivered_kwh,received_kwh",
            f"WAS-OFF,{DAY} 00:00,0,0",
            f"NOISY,{DAY} 00:00,1,0",
            f"WAS-ON,{DAY} 00:00,10000,0",
            *(hourly_readings(day, kwh, unit) for unit, kwh in output.items() for day in (DAY, NEXT)),
        ),
        schedules=rows(
            "operating_day,hour,market,resource_id,account_id,mwh",
            *(f"{DAY},{hour},MDA,{unit},A1,10" for unit in ("WAS-OFF", "WAS-ON", "SELF") for hour in range(1, 25)),
            f"{DAY},1,MDA,L1,A2,5",
        ),
        offers=rows(
            "operating_day,hour,market,resource_id,account_id,status,start_cost,segment,up_to_mw,price",
            *(
                f"{day},{hour},MDA,{unit},A1,,500,1,50,1300"
                for day in (DAY, NEXT)
                for unit in UNITS
                for hour in range(1, 25)
            ),
            f"{DAY},9,MTR,SELF,A1,must_run,500,1,50,1300",
        ),
        prices=flat_prices({DAY: 24, NEXT: 24}),
        distributed_nodes="node_id,member_node_id,weight\nHUB,01N-230,1\nHUB,MERIDA,1\nGAPPY,09X-230,1\nGAPPY,MERIDA,1",
        bilaterals=rows(
            "bilateral_id,operating_day,hour,market,system,node_id,seller_account_id,buyer_account_id,mwh",
            *(f"AT-{node},{DAY},1,MTR,SIN,{node},A1,A2,5" for node in ("MERIDA", "HUB", "GAPPY", "09X-230")),
        ),
    )
    return settled(home, DAY, NEXT)


@pytest.mark.parametrize(
    ("day", "unit", "expected"),
    [
        # 240 MWh × $300 in the MDA, or × $100 in the MTR, and any start.
        (DAY, "WAS-OFF", {"MDA": 72500}),
        (DAY, "WAS-ON", {"MDA": 72000}),
        (NEXT, "ALL-NIGHT", {"MTR": 24000}),
        (DAY, "SELF", {"MDA": 72000}),
    ],
)
def test_gsi_follows_the_midnight_reading_and_the_mtr_status(market, day, unit, expected):
    lines = "select market, amount_mxn from gsi_lines where operating_day = ? and reference_id = ?"

    assert dict(market.execute(lines, [day, unit]).fetchall()) == expected


def test_a_day_keeps_the_earlier_readings_that_decided_a_start(market):
    used = catalog.feeds()["measurements"].used_rows.replace("$day", f"date '{NEXT}'")

    assert market.execute(f"select meter_id from ({used}) where operating_day = ?", [DAY]).fetchall() == [
        ("ALL-NIGHT",)
    ]


def test_late_zonal_prices_excuse_no_gap_in_the_nodal_ones(market):
    gaps = problems(market, "results")

    assert sorted(text.split(": ")[1].split()[0] for text in gaps) == ["AT-09X-230", "AT-GAPPY"]


def test_a_bilateral_that_waits_for_its_price_holds_no_surplus_back(market):
    paid = "select distinct account_id from pool_shares where operating_day = ? and market = 'MTR'"

    assert market.execute(paid, [DAY]).fetchall() == [("A2",)]


def test_placeholders_are_placed_before_they_overflow(tmp_path):
    home = one_unit(tmp_path, DAY)
    edit(home, "measurements", "01:00,12000", "01:00,999999999999")
    edit(home, "schedules", "A1,10", "A1,99999999999")
    edit(home, "prices", ",1,MDA,SIN,01N-230,1000", ",1,MDA,SIN,01N-230,999999999999")

    with pytest.raises(BadData) as raised:
        ingested(home, DAY)

    for feed in ("measurements", "schedules", "prices"):
        assert f"{feed}.csv, line 2" in str(raised.value)
