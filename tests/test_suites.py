"""Every rule of the daily spine is made to fail, and each suite is seen to block a run."""

from datetime import date

import pytest

from cuadre import catalog
from cuadre.pipelines.daily import DAY
from data_quality.audit import SUITES, audit, suite
from data_quality.rule import Rule, equal
from orchestration.assets import stage
from tests.harness import cuadre, edit, one_unit, published, write
from tests.quick import problems, settled

SHARE = "insert into raw_shares values ('U1', '{}', '{}', {}, '2016-01-01', null, 'shares.csv', 2);"
UPC = "update raw_resources set upc = 'dynamic';"
METER = "insert into raw_meters select * replace ('M2' as meter_id, {}) from raw_meters"
ORDER = """
    insert into raw_instructions by name select 'U1' as resource_id, 'A2' as account_id, 'RELIABILITY_UP' as mode,
        1 as mw, date '2018-01-15' as operating_day, timestamp '2018-01-15 12:00' as issued_at
"""

FAULTS = {
    "ingest": {
        "schedules_values_are_as_declared": "update raw_schedules set mwh = -1",
        "measurements_keys_are_unique": "insert into raw_measurements from raw_measurements limit 1",
        "schedules_account_id_is_known": "update raw_schedules set account_id = 'nobody'",
        "schedules_hours_exist": "update raw_schedules set hour = 25",
        "prices_hours_exist": "update raw_prices set hour = 25 where hour = 24",
        "only_units_are_jointly_owned": "update raw_resources set kind = 'load', upc = 'combined'",
        "shares_belong_to_a_upc": SHARE.format("A1", "CIL", 10),
        "a_upc_is_one_of_five_combinations": UPC + SHARE.format("A1", "CIL", 9) + SHARE.format("A2", "CIL", 1),
        "the_principal_is_the_first_contract": UPC + SHARE.format("A1", "LIE", 9) + SHARE.format("A2", "LIE", 10),
        "shares_fit_in_the_unit": UPC + SHARE.format("A1", "CIL", 40) + SHARE.format("A2", "LIE", 10.5),
        "a_dynamic_upc_is_large_and_dispatchable": UPC + "update raw_resources set capacity_mw = 4.9",
        "a_point_has_one_meter_in_each_role": METER.format("'main' as role"),
        "points_are_all_named_or_none": METER.format("'P1' as point_id"),
        "own_participants_have_accounts": "update run_settings set participants = ['P9']",
        "schedules_are_of_a_holder": "update raw_schedules set account_id = 'A2'",
        "instructions_are_of_a_holder": ORDER,
        "reliability_orders_are_on_the_principal": ORDER,
        "etags_are_of_imports_and_exports": "insert into raw_etags values ('2018-01-15', 1, 'U1', 5, 'e.csv', 2)",
        "each_day_has_prices": "delete from raw_prices",
        "a_price_is_the_sum_of_its_components": "update raw_prices set losses = 0.03",
        "readings_are_of_a_meter_in_force": "update raw_meters set valid_to = '2018-01-14'",
        "resources_are_at_known_nodes": "insert into raw_nodes (node_id, system) values ('01OTHER-230', 'SIN')",
    },
    "models": {
        "no_hour_is_missing": "delete from fct_positions where hour = 7",
        "no_interval_is_missing": 'delete from fct_segregation_intervals where hour = 7 and "interval" = 1',
        "shares_add_up_to_the_reading": "update fct_segregation_intervals set energy_mwh = 1.000001 where hour = 7",
        "no_share_is_negative": "update fct_segregation_intervals set energy_mwh = -1, reading_mwh = -1",
        "hourly_shares_add_up_to_the_hour": "update fct_segregation_hourly set energy_mwh = 11.999999",
        "energy_has_a_price": "delete from raw_prices where market = 'MTR' and hour = 7",
        "readings_are_not_estimated": "update fct_metered_hours set quality = 'estimated'",
        "output_is_within_capacity": "update raw_resources set capacity_mw = 11",
        "energy_flows_the_registered_way": "update dim_holders set kind = 'load'",
        "own_prices_are_not_negative": "update raw_prices set pml = -1",
    },
    "results": {
        "lines_are_whole": "update settlement_lines set amount_mxn = null",
        "no_line_is_repeated": "insert into settlement_lines from settlement_lines limit 1",
        "energy_is_quantity_times_price": "update settlement_lines set amount_mxn = amount_mxn + 0.01",
        "every_scheduled_mwh_is_settled": "delete from settlement_lines where market = 'MDA'",
        "both_markets_add_up_to_the_meter": "delete from settlement_lines where hour = 7",
    },
}


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    home = one_unit(tmp_path_factory.mktemp("sound"), date(2018, 1, 15))
    return settled(write(home, accounts="account_id,participant_id\nA1,P1\nA2,P2"), "2018-01-15")


@pytest.fixture
def db(sound):
    sound.begin()
    yield sound
    sound.rollback()


def test_sound_data_passes(db):
    assert problems(db, "ingest", "models", "results") == []


@pytest.mark.parametrize(("name", "rule"), [(name, rule) for name in FAULTS for rule in FAULTS[name]])
def test_a_rule_finds_its_fault(db, name, rule):
    rules = [found for found in suite(name, DAY) if found.name == rule]
    assert audit(db, rules) == []

    db.execute(FAULTS[name][rule])

    (finding,) = audit(db, rules)
    assert finding.rows
    assert all(problem.cause for problem in finding.problems)


def test_a_frame_with_no_rows_does_not_pass(db):
    rule = Rule("empty", "raw_prices", "select 1 as a, 1 as b where false", "", expect=equal("a", "b"))

    assert [str(problem) for problem in audit(db, [rule])[0].problems] == ["The check empty found no rows to judge."]


def assert_blocked(home, *expected):
    ledger = (home / "store/ledger.json").read_bytes()
    output = cuadre(home, "run", "--from", "2018-01-15", "--force", exit_code=1)
    for text in expected:
        assert text in output
    assert "Traceback" not in output
    assert (home / "store/ledger.json").read_bytes() == ledger
    assert published(home, "select sum(amount_mxn) from settlement_lines") == [(2 * 343_600,)]
    return output


def test_the_ingest_suite_blocks(settled_home):
    edit(settled_home, "schedules", "2018-01-15,1,MDA,U1,A1", "2018-01-15,1,MDA,U1,A9")

    output = assert_blocked(settled_home, "landing/schedules/schedules.csv, line 2, column account_id, value 'A9'")
    assert "dbt" not in output


def test_the_models_suite_blocks(settled_home):
    edit(settled_home, "prices", "2018-01-15,7,MTR,SIN,01N-230,1200,1200,0,0\n", "")

    output = assert_blocked(settled_home, "U1 has energy on 2018-01-15 in hours [7], and there is no MTR price")
    assert "calculating" not in output


def test_the_results_suite_blocks(settled_home, monkeypatch):
    def a_centavo_off(db, rules):
        if any(rule.table == "settlement_lines" for rule in rules):
            db.execute("update settlement_lines set amount_mxn = amount_mxn + 0.01 where hour = 7")
        return audit(db, rules)

    monkeypatch.setattr(stage, "audit", a_centavo_off)

    output = assert_blocked(settled_home, "hour 7, is 14400.01, which is not 12 × 1200")
    assert "publishing" not in output


def test_every_pipeline_that_warns_publishes_its_warnings():
    pipelines = catalog.pipelines().values()
    warn = {p.name for p in pipelines for name in SUITES for rule in suite(name, p) if rule.is_warning}
    publish = {table.pipeline for table in catalog.tables().values() if table.working_table.endswith("_warnings")}

    assert warn == publish
