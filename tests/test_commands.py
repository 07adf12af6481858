"""The command line, the demo and the reference pages."""

import re
import shutil
import subprocess
import sys
from datetime import date

import pytest

from cuadre import catalog, settings
from cuadre.errors import BadData
from cuadre.feeds.definitions.operation import MODES
from cuadre.home import Home
from orchestration.reference import pages
from tests.harness import ROOT, cuadre, edit, one_unit, process, published, write

HEAVY = {"dagster", "dbt", "duckdb", "great_expectations", "numpy", "pandas", "pyarrow", "scipy"}


@pytest.mark.parametrize(
    "script",
    [
        "from orchestration.cli import cuadre; cuadre(['--help'], standalone_mode=False)",
        "from cuadre import catalog; catalog.feeds(); catalog.tables(); catalog.charges()",
    ],
)
def test_help_and_the_declarations_load_nothing_heavy(script):
    arguments = [sys.executable, "-c", f"{script}; import sys; print(*sys.modules)"]
    modules = set(subprocess.run(arguments, cwd=ROOT, capture_output=True, text=True, check=True).stdout.split())

    assert "cuadre" in modules
    assert modules & HEAVY == set()


@pytest.mark.parametrize(
    "arguments",
    [(), ("--from", "15/01/2018"), ("--from", "2018-01-15", "--to", "2018-01-14"), ("--from", "2015-12-31")],
)
def test_a_wrong_call_exits_2(tmp_path, arguments):
    cuadre(one_unit(tmp_path, date(2018, 1, 15)), "run", *arguments, exit_code=2)


def test_a_folder_that_is_no_home_is_left_alone(tmp_path):
    assert "cuadre init" in cuadre(tmp_path, "run", "--from", "2018-01-15", exit_code=2)
    assert list(tmp_path.iterdir()) == []


def test_init_makes_a_home_that_checks_clean_and_overwrites_nothing(tmp_path):
    write(tmp_path, accounts="account_id,participant_id\nA1,P1")

    cuadre(tmp_path, "init")

    assert {folder.name for folder in (tmp_path / "landing").iterdir()} == {f.folder for f in catalog.feeds().values()}
    assert "A1,P1" in (tmp_path / "landing/accounts/accounts.csv").read_text()
    assert settings.load(Home.at(tmp_path)) == settings.defaults()
    checked = cuadre(tmp_path, "check")
    assert "No problems" in checked
    assert "landing/prices/: A run needs this feed" in checked
    assert "landing/accounts/" not in checked


def test_the_settings_template_shows_each_default_as_it_would_be_written(tmp_path):
    keys = {name.rpartition(".")[2] for name in settings.declared()}
    lines = (line.removeprefix("# ") for line in settings.template().splitlines() if "(not set)" not in line)
    uncommented = [line for line in lines if line.startswith("[") or line.partition(" = ")[0] in keys]

    assert 'scope = "portfolio"' in uncommented
    assert settings.load(Home.at(write(tmp_path, settings="\n".join(uncommented)))) == settings.defaults()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('\nscop = "market"', "cuadre.toml, line 2: There is no setting scop. Write scope"),
        ('scope = "all"', """line 1, value 'all': scope must be one of "portfolio", "market\""""),
        ("[run]\ndays_per_run = 0", "line 2, value '0': run.days_per_run must be at least 1"),
        ('participants = "P1"', "must be a list"),
        ("scope = market", "not valid TOML"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, text, message):
    with pytest.raises(BadData) as refused:
        settings.load(Home.at(write(tmp_path, settings=text)))
    assert message in str(refused.value)


def test_check_reports_every_problem_together_with_no_traceback(tmp_path):
    one_unit(tmp_path, date(2018, 1, 15), date(2018, 1, 16))
    edit(tmp_path, "schedules", "2018-01-16,1,MDA,U1,A1,10", "2018-01-16,1,MDA,U1,A1,diez")
    edit(tmp_path, "prices", "2018-01-16,3,MTR", "2018-01-16,3,MTX")
    write(tmp_path, measurement="a,b\n1,2")

    with process(tmp_path, "check") as check:
        output = check.stdout.read()

    assert check.returncode == 1
    assert "landing/schedules/schedules.csv, line 3, column mwh, value 'diez'" in output
    assert "landing/prices/prices.csv, line 76, column market, value 'MTX'" in output
    assert "landing/measurement: No feed has this folder" in output
    assert "Traceback" not in output
    assert not (tmp_path / "store").exists()
    assert "No problems" in cuadre(tmp_path, "check", "--from", "2018-01-15")


def test_check_holds_the_rows_to_the_registry(tmp_path):
    edit(one_unit(tmp_path, date(2018, 1, 15)), "schedules", "U1,A1", "U9,A1")

    assert "column resource_id, value 'U9': The resources feed has no such id" in cuadre(tmp_path, "check", exit_code=1)


def test_a_run_names_the_feeds_that_it_cannot_do_without(tmp_path):
    shutil.rmtree(one_unit(tmp_path, date(2018, 1, 15)) / "landing/prices")

    assert "The prices feed has no file" in cuadre(tmp_path, "run", "--from", "2018-01-15", exit_code=1)


def test_the_demo_is_labelled_and_has_every_combination_and_mode(demo):
    def seen(sql):
        return {value for (value,) in published(demo, sql)}

    assert "synthetic" in (demo / "demo.txt").read_text()
    assert seen("select rule[:7] from segregation_intervals") >= {f"UPC 3.{section}" for section in range(2, 7)}
    assert seen("select mode from segregation_intervals") == set(MODES) - {"LICENCIA"}
    assert "LICENCIA" in (demo / "landing/instructions/synthetic.csv").read_text()
    assert seen("select quality from segregation_intervals") >= {"main", "backup", "scada"}
    assert seen("select status from settlement_days") == {"complete", "provisional"}
    assert seen("select max(hour) from settlement_lines") == {25}


def test_the_demo_does_not_write_into_a_real_home(tmp_path):
    assert "already a home" in cuadre(one_unit(tmp_path, date(2018, 1, 15)), "demo", exit_code=2)


def test_the_reference_pages_are_current():
    stale = [name for name, text in pages().items() if (ROOT / "docs" / name).read_text(encoding="utf-8") != text]

    assert stale == [], "run: python -m orchestration.reference"


def test_the_documented_queries_give_rows_on_the_demo(demo):
    queries = re.findall(r"```sql\n(.*?)```", (ROOT / "docs/queries.md").read_text(encoding="utf-8"), re.DOTALL)

    assert len(queries) > 5
    assert [query for query in queries if not published(demo, query)] == []
