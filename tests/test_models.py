"""The dbt models: their unit tests, the calendar, and what holds of any segregation."""

import random
from collections import defaultdict
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal

import pytest

from cuadre.feeds.definitions.operation import MODES
from orchestration import dbt
from tests.harness import flat_prices, one_unit, write
from tests.quick import empty_workspace, modelled

COMBINATIONS = ("CIL-LIE", "PIE-CIL", "PIE-LIE", "PIE-CIL-LIE", "LIE-LIE")
SOURCES = ("conventional", "conventional", "renewable", "efficient_cogeneration")
MIDNIGHT = datetime(2018, 1, 15)


def test_dbt_unit_tests_pass(tmp_path):
    workspace = empty_workspace(tmp_path)
    results = dbt.invoke(workspace.path, ["build", "--select", "tag:day", "--exclude-resource-type", "test"])

    assert [result.message for result in results if result.status not in ("success", "pass")] == []
    assert sum(result.node.resource_type == "unit_test" for result in results) >= 5


@pytest.mark.slow
def test_the_project_passes_the_schemas_that_a_run_skips_and_reads_the_same():
    checked = dbt.parse().writable_manifest().to_dict(omit_none=False)
    trusted = dbt.manifest_json()

    for part in ("nodes", "sources", "unit_tests"):
        assert {name: (node["config"], node["description"]) for name, node in checked[part].items()} == {
            name: (node["config"], node["description"]) for name, node in trusted[part].items()
        }


def test_days_have_the_hours_of_each_systems_clock(tmp_path):
    hours = {
        "2017-03-12": {"SIN": 24, "BCA": 23, "BCS": 24},
        "2017-04-02": {"SIN": 23, "BCA": 24, "BCS": 23},
        "2017-10-29": {"SIN": 25, "BCA": 24, "BCS": 25},
        "2023-10-29": {"SIN": 24, "BCA": 24, "BCS": 24},
        "2023-11-05": {"SIN": 24, "BCA": 25, "BCS": 24},
    }
    db = modelled(one_unit(tmp_path, date(2018, 1, 15)), *hours)

    found = db.sql("select operating_day::varchar, system, count(*) from dim_hours group by all").fetchall()
    assert sorted(found) == sorted((day, *length) for day in hours for length in hours[day].items())
    clock = "select list(clock_hour order by hour)[:4] from dim_hours where system = 'SIN' and operating_day = ?"
    assert db.execute(clock, ["2017-04-02"]).fetchone() == ([0, 1, 3, 4],)
    assert db.execute(clock, ["2017-10-29"]).fetchone() == ([0, 1, 1, 2],)


def test_a_setting_shares_cil_lie_renewables_by_capacity(tmp_path):
    write(
        one_unit(tmp_path, date(2018, 1, 15)),
        settings='[segregation]\ncil_lie_renewables = "capacity"',
        accounts="account_id,participant_id\nA1,P1\nA2,P2",
        resources="resource_id,kind,system,node_id,account_id,capacity_mw,source,upc,valid_from\n"
        "U1,unit,SIN,01N-230,A1,40,renewable,dynamic,2016-01-01",
        shares="resource_id,account_id,contract,capacity_mw,valid_from\nU1,A1,CIL,30,2016-01-01\nU1,A2,LIE,10,2016-01-01",
    )
    db = modelled(tmp_path, "2018-01-15")

    # By instruction, A1 would get all 12 MWh of hour 1, as only it has a schedule.
    shares = db.sql("select account_id, energy_mwh from fct_segregation_hourly where hour = 1 order by 1").fetchall()
    assert shares == [("A1", 9), ("A2", 3)]


def random_fleet(home, chance):
    """Units of every kind, with awkward values: zeros, output above capacity, and events seconds apart."""

    def amount(most):
        return chance.choice([0, most, Decimal(chance.randrange(most * 10**6)) / 10**6, chance.randrange(most + 1)])

    def moment():
        return MIDNIGHT + timedelta(seconds=chance.randrange(-3600, 86400))

    rows, readings = defaultdict(list), {}
    for number in range(20):
        unit, contracts = f"U{number}", COMBINATIONS[number % 5].split("-")
        sizes = sorted((amount(200) for _ in contracts), reverse=True)
        source = SOURCES[number // 5]
        rows["resources"].append(f"{unit},unit,SIN,01N-230,A0,{sum(sizes)},{amount(80)},{source},dynamic,2016-01-01")
        rows["meters"].append(f"{unit},{unit},main,2016-01-01")
        rows["regulation_limits"].append(f"{unit},{amount(500)},2016-01-01")
        for share, (contract, size) in enumerate(zip(contracts, sizes, strict=True)):
            rows["shares"].append(f"{unit},A{share},{contract},{size},2016-01-01")
            for issued in sorted({moment() for _ in range(60)}):
                reached = issued + timedelta(seconds=chance.randrange(900))
                rows["instructions"].append(f"{unit},A{share},{issued},{reached},{amount(250)},{chance.choice(MODES)}")
        for starts in sorted({moment() for _ in range(8)}):
            ends = starts + timedelta(seconds=chance.randrange(1, 9000))
            rows["licences"].append(f"{unit},{starts},{ends},{amount(400)}")
        for step in range(288):
            kwh = readings[unit, step // 12 + 1, step % 12 + 1] = Decimal(amount(50000))
            rows["measurements"].append(f"{unit},{MIDNIGHT + timedelta(minutes=5 * step + 5)},{kwh:.6f},0")
    headers = {
        "resources": "resource_id,kind,system,node_id,account_id,capacity_mw,min_mw,source,upc,valid_from",
        "meters": "meter_id,resource_id,role,valid_from",
        "regulation_limits": "resource_id,high_mw,valid_from",
        "shares": "resource_id,account_id,contract,capacity_mw,valid_from",
        "instructions": "resource_id,account_id,issued_at,reached_at,mw,mode",
        "licences": "resource_id,starts_at,ends_at,available_mw",
        "measurements": "meter_id,interval_end,delivered_kwh,received_kwh",
    }
    write(home, accounts="account_id,participant_id\nA0,P\nA1,P\nA2,P", prices=flat_prices({"2018-01-15": 24}))
    write(home, **{feed: "\n".join([header, *rows[feed]]) for feed, header in headers.items()})
    return readings


def mwh(kwh):
    return (kwh / 1000).quantize(Decimal("0.000001"), ROUND_HALF_UP)


@pytest.mark.parametrize("seed", range(3))
def test_shares_are_never_negative_and_add_up_to_the_reading(tmp_path, seed):
    readings = random_fleet(tmp_path, random.Random(seed))
    db = modelled(tmp_path, "2018-01-15")

    intervals = db.sql(
        'select resource_id, hour, "interval", sum(energy_mwh), min(energy_mwh) from fct_segregation_intervals '
        "group by all"
    ).fetchall()
    assert {row[:3]: row[3] for row in intervals} == {key: mwh(kwh) for key, kwh in readings.items()}
    assert min(row[4] for row in intervals) == 0

    hours = defaultdict(Decimal)
    for (unit, hour, _), kwh in readings.items():
        hours[unit, hour] += kwh
    found = db.sql("select resource_id, hour, sum(energy_mwh) from fct_segregation_hourly group by all").fetchall()
    assert {row[:2]: row[2] for row in found} == {key: mwh(kwh) for key, kwh in hours.items()}
