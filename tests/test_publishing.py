"""Versions, and what analysts see."""

import json
import shutil
from datetime import date
from hashlib import sha256

import duckdb
import pytest

from cuadre import __version__, catalog
from cuadre.errors import CuadreError
from cuadre.home import Home
from cuadre.pipelines.daily import DAY
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.publish import publish
from cuadre.warehouse.reading import stored_sql
from cuadre.warehouse.workspace import Workspace
from tests.harness import TOTALS, cuadre, edit, hourly_readings, published, write
from tests.quick import audited, republish

BOTH_DAYS = ("run", "--from", "2018-01-15", "--to", "2018-01-16")
DAYS = ("2018-01-15", "2018-01-16")
# 10 MWh × $1,000 in the MDA, and (24 × 12 − 10) MWh × $1,200 in the MTR.
DAY_TOTAL = 343_600


def stored(home, day, number, name, what):
    ledger = Ledger.read(Home.at(home))
    version = ledger.history("day", day)[number - 1]
    return duckdb.sql(f"select {what} from ({stored_sql(ledger, version, name)})").fetchall()


def test_a_correction_makes_a_version_of_its_day_only_and_the_old_one_keeps_its_rows(settled_home):
    corrections = settled_home / "landing/measurements/corrections"
    corrections.mkdir()
    (corrections / "a.csv").write_text(
        "meter_id,interval_end,delivered_kwh,received_kwh\nM1,2018-01-15 05:00,13000,0\n"
    )

    output = cuadre(settled_home, *BOTH_DAYS)

    assert published(settled_home, TOTALS) == [(2, DAY_TOTAL + 1200), (1, DAY_TOTAL)]
    assert "2 new" in output
    assert "1 unchanged" in output
    assert stored(settled_home, DAYS[0], 1, "settlement_lines", "sum(amount_mxn)") == [(DAY_TOTAL,)]
    assert stored(settled_home, DAYS[0], 1, "raw_measurements", "count(*), max(delivered_kwh)") == [(24, 12000)]
    source = "arg_max((source_file, source_line), delivered_kwh)"
    assert stored(settled_home, DAYS[0], 2, "raw_measurements", source) == [
        (("landing/measurements/corrections/a.csv", 2),)
    ]


def test_with_nothing_changed_no_run_starts(settled_home):
    output = cuadre(settled_home, *BOTH_DAYS)

    assert "starting" not in output
    assert output.count("1 unchanged") == 2


def test_rows_for_other_days_make_no_version(settled_home):
    edit(settled_home, "measurements", "received_kwh\n", f"received_kwh\n{hourly_readings(date(2018, 1, 17), 1)}\n")
    edit(settled_home, "accounts", "A1,P1", "A0,P0\nA1,P1")
    edit(
        settled_home,
        "meters",
        "valid_from\nM1,U1,main,60,2016-01-01",
        "valid_from,valid_to\nM1,U1,main,60,2016-01-01,2018-06-30",
    )

    assert republish(settled_home, *DAYS) == []


def test_a_setting_or_an_input_that_moves_no_peso_still_makes_a_version(settled_home):
    write(settled_home, settings='participants = ["P1"]')
    assert republish(settled_home, *DAYS) == ["day 2018-01-15 v2", "day 2018-01-16 v2"]

    write(settled_home, licences="resource_id,starts_at,ends_at,available_mw\nU1,2018-01-16 01:00,2018-01-16 02:00,50")
    assert republish(settled_home, *DAYS) == ["day 2018-01-16 v3"]


def test_the_rows_of_a_removed_file_go_and_the_old_version_keeps_them(settled_home):
    (settled_home / "landing/schedules/schedules.csv").unlink()

    republish(settled_home, *DAYS)

    assert published(settled_home, TOTALS) == [(2, 24 * 12 * 1200)] * 2
    assert stored(settled_home, DAYS[0], 1, "raw_schedules", "mwh") == [(10,)]
    assert stored(settled_home, DAYS[0], 2, "raw_schedules", "mwh") == []


def test_a_day_stores_the_next_days_reading_only_if_it_interpolated_from_it(settled_home):
    edit(settled_home, "measurements", "M1,2018-01-16 00:00,12000,0\n", "")

    assert republish(settled_home, *DAYS) == ["day 2018-01-15 v2"]
    used = stored(settled_home, DAYS[0], 2, "raw_measurements", "count(*), max(operating_day)")
    assert used == [(24, date(2018, 1, 16))]


def test_a_version_records_what_made_it(settled_home):
    ledger = Ledger.read(Home.at(settled_home))
    record = ledger.record(ledger.current("day")[DAYS[0]])

    file = "landing/prices/prices.csv"
    assert record["files"][file] == sha256((settled_home / file).read_bytes()).hexdigest()
    assert (record["program"], record["settings"]["scope"]) == (__version__, "portfolio")


def test_one_bad_day_keeps_its_whole_run_from_publishing_but_not_other_runs(settled_home):
    edit(settled_home, "schedules", "2018-01-15,1,MDA,U1,A1,10", "2018-01-15,1,MDA,U1,A1,11")
    edit(settled_home, "measurements", "2018-01-16 09:00,12000", "2018-01-16 09:00,doce")

    output = cuadre(settled_home, *BOTH_DAYS, exit_code=1)

    assert "landing/measurements/measurements.csv, line 34, column delivered_kwh, value 'doce'" in output
    assert published(settled_home, TOTALS) == [(1, DAY_TOTAL)] * 2
    assert republish(settled_home, DAYS[0]) == ["day 2018-01-15 v2"]


def test_inputs_that_change_during_a_run_are_not_published(settled_home):
    edit(settled_home, "schedules", "U1,A1,10", "U1,A1,11")
    workspace = audited(settled_home, *DAYS)
    edit(settled_home, "schedules", "U1,A1,11", "U1,A1,12")

    with pytest.raises(CuadreError, match="changed during the run"):
        publish(workspace, DAY, [DAY.part(day) for day in DAYS])
    assert published(settled_home, TOTALS) == [(1, DAY_TOTAL)] * 2


def test_publishing_alone_refuses_another_runs_tables_and_unchecked_ones(settled_home):
    workspace = audited(settled_home, DAYS[0])
    with pytest.raises(CuadreError, match="holds another run"):
        publish(workspace, DAY, [DAY.part(DAYS[1])])

    with workspace.stage("results", DAY):
        pass
    with pytest.raises(CuadreError, match="results suite stage has not passed"):
        publish(workspace, DAY, [DAY.part(DAYS[0])])

    with pytest.raises(CuadreError, match="no usable working database"):
        publish(Workspace(workspace.home, settled_home), DAY, [DAY.part(DAYS[0])])


def test_the_catalogue_is_published_without_a_new_version_of_any_day(settled_home):
    write(settled_home, nodes="node_id,system,load_zone\n01N-230,SIN,CENTRO")

    assert republish(settled_home, *DAYS) == ["nodes nodes v1"]
    assert published(settled_home, "select node_id, load_zone from nodes") == [("01N-230", "CENTRO")]


@pytest.mark.parametrize("name", ["moved", "it's [a] *home*", "operating_day=1999-01-01"])
def test_any_command_writes_the_views_anew_in_a_moved_home(settled_home, name):
    moved = settled_home.rename(settled_home.with_name(name))

    cuadre(moved, "check")

    assert published(moved, TOTALS) == [(1, DAY_TOTAL)] * 2
    assert published(moved, "select min(operating_day) from settlement_days") == [(date(2018, 1, 15),)]


def test_a_path_that_duckdb_cannot_write_to_is_refused(tmp_path):
    assert "Rename the folder" in cuadre(tmp_path / "why?", "init", exit_code=1)


def test_a_newer_format_or_a_lost_ledger_is_refused(settled_home):
    file = settled_home / "store/ledger.json"
    file.write_text(json.dumps({"format": 99}))
    assert "has format 99" in cuadre(settled_home, *BOTH_DAYS, exit_code=1)

    file.write_text("{")
    assert "is damaged" in cuadre(settled_home, *BOTH_DAYS, exit_code=1)

    file.unlink()
    assert "is missing, but the store holds versions" in cuadre(settled_home, *BOTH_DAYS, exit_code=1)


def test_deleting_what_is_disposable_loses_nothing(settled_home):
    shutil.rmtree(settled_home / ".cuadre")
    (settled_home / "cuadre.duckdb").unlink()

    assert republish(settled_home, *DAYS) == []
    assert published(settled_home, TOTALS) == [(1, DAY_TOTAL)] * 2


def test_every_table_and_column_has_a_comment_and_no_float(demo):
    tables = published(demo, "select view_name, comment from duckdb_views() where not internal")
    columns = published(
        demo, "select table_name, column_name, data_type, comment from duckdb_columns() where not internal"
    )

    assert {name for name, _ in tables} == {*catalog.tables(), *catalog.views()}
    assert [row for row in (*tables, *columns) if not row[-1]] == []
    assert [row for row in columns if row[2] in ("DOUBLE", "FLOAT")] == []


def test_old_duckdb_clients_can_open_the_file(demo):
    (tags,) = published(demo, "select tags from duckdb_databases() where database_name = 'cuadre'")[0]

    assert tags["storage_version"].startswith("v1.0.0")
