"""`cuadre dft` and `cuadre clear dft`, and the days that they feed."""

import os
import shutil
import subprocess
import sys
import zipfile
from datetime import date
from decimal import Decimal

import pytest

from cuadre.home import Home
from cuadre.pipelines.daily import DAY
from cuadre.pipelines.dft import DFT_AUCTION
from cuadre.warehouse.inputs import Inputs
from tests import quick
from tests.dft.quick import BOTTLENECK, lookup
from tests.harness import ROOT, cuadre, edit, hourly_readings, published, write

FIFTH = date(2017, 1, 5)
CONGESTION = {"A": 0, "A1": 0, "A2": -2, "B": 20, "B1": 20, "B2": 20}
DFT = ("dft", "--system", "SIN", "--year", "2017")


def build(home):
    """The bottleneck from a MATPOWER file whose buses are distributed nodes, with CIL2's rights rejected."""
    buses = {name: str(number) for number, name in enumerate(CONGESTION, 1)}
    usage = BOTTLENECK["legacy_usage"]
    for name in ("A1", "A2", "B1", "B2"):
        usage = usage.replace(f"generation,{name}", f"generation,{buses[name]}").replace(
            f"load,{name}", f"load,{buses[name]}"
        )
    write(
        home,
        settings='scope = "market"\n[dft]\nintermediation_account = "GI"\nbid_fee = 1.5',
        accounts=BOTTLENECK["accounts"],
        legacy_contracts=BOTTLENECK["legacy_contracts"],
        legacy_usage=usage,
        dft_holdings="dft_id,account_id,system,origin_node_id,destination_node_id,block,mw,valid_from,valid_to\n"
        "LATE,Y,SIN,1,4,1,5,2017-03-01,2017-03-31",
        legacy_decisions="contract_id,notified_on,decision\nCIL2,2016-10-03,decline",
        dft_bids="bid_id,account_id,system,year,season,block,origin_node_id,destination_node_id,mw,price\n"
        "BID,X,SIN,2017,1,1,1,4,100,10",
        distributed_nodes="node_id,member_node_id,weight\n" + "\n".join(f"{n},01{x}-230,1" for x, n in buses.items()),
        resources="resource_id,kind,system,node_id,account_id,capacity_mw,valid_from\n"
        "L,load,SIN,01B-230,Z,50,2016-01-01",
        meters="meter_id,resource_id,role,minutes,reversed,valid_from\nM1,L,main,60,true,2016-01-01",
        measurements="meter_id,interval_end,delivered_kwh,received_kwh\n" + hourly_readings(FIFTH, 10000),
        prices="operating_day,hour,market,system,node_id,pml,energy,losses,congestion\n"
        + "\n".join(
            f"{FIFTH},{hour},{market},SIN,01{node}-230,{100 + congestion},100,0,{congestion}"
            for hour in range(1, 25)
            for market in ("MDA", "MTR")
            for node, congestion in CONGESTION.items()
        ),
    )
    lines = ((2, 1, 0), (3, 1, 0), (1, 4, 100), (4, 5, 0), (4, 6, 0))
    (home / "landing/branches/SIN").mkdir(parents=True)
    (home / "landing/branches/SIN/grid.m").write_text(
        "mpc.baseMVA = 100;\nmpc.bus = [1 3; 2 1; 3 1; 4 1; 5 1; 6 1];\nmpc.branch = [\n"
        + "".join(f"{start} {end} 0 0.1 0 {limit} 0 0 0 0 1;\n" for start, end, limit in lines)
        + "];\n"
    )
    (home / "cleared.txt").write_text(cuadre(home, "clear", *DFT))


@pytest.fixture
def home(once, tmp_path):
    """One's own copy, after `cuadre clear dft` has allocated and auctioned 2017."""
    return shutil.copytree(once("dft", build), tmp_path / "home")


def test_the_bottleneck_is_allocated_and_the_rest_auctioned(home):
    output = cuadre(home, *DFT)

    assert "SIN-2017 v1 (unchanged)" in output
    assert "starting" not in output
    allocations = "select contract_id, assignable_mw, feasible_mw, count(*) from dft_allocations group by all"
    assert sorted(published(home, allocations)) == [("CIL1", 90, 45, 24), ("CIL2", 60, 30, 24)]
    assert published(home, "select sum(feasible_mw) from dft_matrix") == [(75 * 24,)]
    award = "select awarded_mw, clearing_price from dft_auction_awards where bid_id = 'BID'"
    assert published(home, award) == [(18.75 + 30, 10)]
    assert "-175,501.50" in (home / "cleared.txt").read_text()
    assert "the fixed rights change on 2017-03-01, within season 1" in (home / "cleared.txt").read_text()
    assert Inputs.now(Home.at(home), DFT_AUCTION).stale([DFT_AUCTION.part("SIN-2017")]) == []


def test_a_workbook_older_than_its_version_is_written_again(home):
    file = home / "reports/dft/SIN-2017.xlsx"
    file.write_text("old")
    os.utime(file, (0, 0))
    cuadre(home, *DFT)
    assert zipfile.is_zipfile(file)


def test_the_day_pays_the_rights_and_the_auction_and_adds_up_to_zero(home):
    db = quick.settled(home, FIFTH)

    rows = "select account_id, charge, sum(amount_mxn) from settlement_lines where charge like 'dft%' group by all"
    bought, sold, deposit_earned = 48.75 * 360 * 10, 30 * 4 * 10, 30 * 22 * 20
    assert lookup(db, rows) == {
        ("GI", "dft"): 45 * 20 * 24,
        ("X", "dft"): 48.75 * 20 * 4,
        ("X", "dft_auction"): -bought,
        ("X", "dft_bid_fee"): -1.5,
        ("MEM-CENACE", "dft_bid_fee"): 1.5,
        ("MEM-DFT-DEPOSIT", "dft"): deposit_earned,
        ("MEM-DFT-DEPOSIT", "dft_auction"): sold,
        ("MEM-DFT-DEPOSIT", "dft_rejected_refund"): -deposit_earned - sold,
        ("Z", "dft_rejected_refund"): deposit_earned + sold,
        ("MEM-DFT-AUCTION", "dft_auction"): bought - sold,
        ("MEM-DFT-AUCTION", "dft_auction_refund"): -(bought / 90 - sold),
        ("Z", "dft_auction_refund"): bought / 90 - sold,
    }
    assert db.sql("select distinct sum(amount_mxn) from settlement_lines group by market").fetchall() == [(Decimal(0),)]


def test_a_failed_check_publishes_nothing_and_new_rights_make_their_days_stale(home, monkeypatch):
    def mark():
        inputs = Inputs.now(Home.at(home), DAY)
        return inputs.mark(DAY.part(str(FIFTH)))

    before = mark()
    edit(home, "legacy_usage", ",90", ",30")
    with monkeypatch.context() as broken:
        broken.setattr("cuadre.dft.optimiser.BROKEN_MW", 1e9)
        output = cuadre(home, *DFT, exit_code=1)
    assert "branch 1-4-1 carries 120 MW, outside its limits of -100 and 100" in output
    assert mark() == before

    write(
        home,
        legacy_contracts="contract_id,kind,system,account_id,valid_from\n"
        "CIL1,CIL,SIN,CIL1,\nCIL2,CIL,SIN,CIL2,\nLATE,CIL,SIN,Y,2015-01-01",
    )
    edit(home, "legacy_usage", "CIL2,A2", "LATE,A9,generation,2,10\nCIL2,A2")
    output = cuadre(home, *DFT, "--to-year", "2018")
    assert "SIN-2017 v2, SIN-2018 v1" in output
    assert "LATE was not in force on 2014-08-12" in output
    warned = published(home, "select year, rule from dft_warnings order by all")
    assert warned == [(2017, "a_cil_predates_the_law"), (2018, "a_cil_predates_the_law")]
    assert published(home, "select distinct year, feasible_mw from dft_allocations order by all") == [
        (2017, 25),
        (2017, 50),
        (2018, 25),
        (2018, 50),
    ]
    assert mark() != before


def test_an_empty_template_is_allocated_only_to_withdraw_earlier_rights(home, monkeypatch):
    ran = []
    monkeypatch.setattr("orchestration.commands.clear.dft.allocate", lambda home, *_, **__: ran.append(home.root))
    monkeypatch.setattr("orchestration.launch.bring_up_to_date", lambda *_, **__: None)
    write(home, legacy_contracts="contract_id,kind,system,account_id")
    cuadre(home, "clear", *DFT)
    assert len(ran) == 1

    monkeypatch.setattr("cuadre.dft.reports.auction_summary", lambda *_: "")
    cuadre(home, "clear", "dft", "--system", "SIN", "--year", "2018")
    assert len(ran) == 1


@pytest.mark.parametrize("years", [("--year", "2015"), ("--year", "2018", "--to-year", "2017")])
def test_years_outside_the_rules_are_a_wrong_call(tmp_path, years):
    (tmp_path / "landing").mkdir()
    assert "year" in cuadre(tmp_path, "dft", "--system", "SIN", *years, exit_code=2)


def test_the_daily_pipeline_loads_no_solver():
    script = (
        "import sys; from cuadre import catalog; catalog.calculations_of(catalog.pipelines()['day']); catalog.tables();"
        "print(*{'scipy', 'highspy', 'clarabel', 'numpy'} & set(sys.modules))"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, check=True).stdout.strip() == b""
    )
