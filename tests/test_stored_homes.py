"""What a release stored opens whole in every later one. Add a home to `stored/` for each format; never remake one."""

import shutil
from pathlib import Path

import duckdb
import pytest

from cuadre.home import Home
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.reading import stored_sql
from tests.harness import cuadre, edit, published
from tests.quick import republish

STORED = Path(__file__).with_name("stored")


@pytest.fixture(params=sorted(folder.name for folder in STORED.iterdir()))
def home(request, tmp_path):
    return shutil.copytree(STORED / request.param, tmp_path / "home")


def test_every_stored_row_and_column_is_read_back(home):
    ledger = Ledger.read(Home.at(home))
    files = [(v, file) for v in ledger.versions for file in (home / "store" / v.folder).glob("*.parquet")]
    assert {file for _, file in files} == set(home.glob("store/**/*.parquet")) != set()

    for version, file in files:
        written = duckdb.read_parquet(str(file))
        columns = ", ".join(f'"{name}"' for name in written.columns)
        read = duckdb.sql(f"select {columns} from ({stored_sql(ledger, version, file.stem)})")
        assert read.order("all").fetchall() == written.order("all").fetchall(), file


def test_its_figures_are_there_and_it_takes_a_new_version(home):
    explained = cuadre(home, "explain", "--day", "2018-01-15", "--account", "A1", "--hour", 1, "--cycle", 0)

    assert "landing/schedules/schedules.csv" in explained
    # 10 MWh and then 11 at $1,000, and the rest of 288 MWh at $1,200.
    cycles = "select cycle, sum(amount_mxn), sum(difference_mxn) from statements group by all order by all"
    assert published(home, cycles) == [(0, 343_600, 343_600), (1, 343_400, -200)]
    assert published(home, "select difference_mxn from reconciliation where folio = 'A0101'") == [(1000,)]
    # Three quarters of a 100 MW line, and the midpoint of 300 and 400.
    assert published(home, "select distinct feasible_mw from dft_allocations") == [(75,)]
    assert published(home, "select distinct quantity, price from cel_awards") == [(10, 350)]

    edit(home, "schedules", "U1,A1,11", "U1,A1,12")
    assert republish(home, "2018-01-15") == ["day 2018-01-15 v3"]
