"""From feeds to feasible rights, their checks and their workbook."""

import random
from io import BytesIO

import openpyxl
import pytest

from cuadre.dft import legacy
from cuadre.dft.workbook import workbook
from cuadre.errors import BadData
from cuadre.warehouse.tables.dft import DFT_MATRIX
from tests.dft.quick import BOTTLENECK, allocated, lookup, modelled, offenders, read_csv
from tests.harness import shared


def case_118():
    landing = shared("cases", "dft-118", "landing")
    return {folder.name: (folder / f"{folder.name}.csv").read_text() for folder in landing.iterdir()}


@pytest.mark.parametrize(("losses", "file"), [("true", "dft_allocations"), ("false", "dft_allocations_lossless")])
def test_118_buses_match_a_separate_program(tmp_path, losses, file):
    db = allocated(tmp_path, **case_118(), settings=f"dft.losses = {losses}")
    expected = {
        (int(row["season"]), int(row["block"]), row["contract_id"]): float(row["feasible_mw"])
        for row in read_csv(shared("cases", "dft-118", "expected", f"{file}.csv"))
    }
    found = lookup(db, "select season, block, contract_id, feasible_mw from dft_allocations")
    assert found == pytest.approx(expected, abs=0.001)


def test_shuffled_rows_and_a_longer_span_give_the_same_rights(tmp_path):
    chance = random.Random(6)
    ring = [f"SIN,L{n},N{n},N{(n + 1) % 8},0.01,0.1,30" for n in range(8)]
    usage = [
        f"{contract},{side}{node},{side},N{node},{chance.choice([20, 40])}"
        for contract in ("CIL1", "CIL2")
        for side, nodes in (("generation", (0, 1, 2)), ("load", (4, 5, 6)))
        for node in nodes
    ]

    def rights(name, keys):
        chance.shuffle(ring)
        chance.shuffle(usage)
        branches = "\n".join(["system,branch_id,from_node_id,to_node_id,r_pu,x_pu,limit_mw", *ring])
        feeds = {"branches": branches, "legacy_usage": "\n".join(["contract_id,site_id,side,node_id,mw", *usage])}
        rows = legacy.feasible_rights(modelled(tmp_path / name, keys, **BOTTLENECK | feeds))["dft_vectors"]
        return [row for row in rows.to_pylist() if row["year"] == 2017]

    first = rights("one", ("SIN-2017",))
    assert any(0 < row["feasible_mw"] < row["assignable_mw"] for row in first)
    assert first == rights("two", ("SIN-2016", "SIN-2017"))


def test_identical_problems_are_solved_once(tmp_path, monkeypatch):
    calls, solve = [], legacy.allocate
    monkeypatch.setattr(legacy, "allocate", lambda *problem: calls.append(problem) or solve(*problem))
    contracts = "contract_id,kind,system,account_id,valid_to\nCIL1,CIL,SIN,CIL1,\nCIL2,CIL,SIN,CIL2,2017-12-31"
    db = modelled(tmp_path, ("SIN-2017", "SIN-2018"), **BOTTLENECK | {"legacy_contracts": contracts})

    rows = legacy.feasible_rights(db)["dft_allocations"].to_pylist()
    assert {(row["year"], row["contract_id"], row["feasible_mw"]) for row in rows} == {
        (2017, "CIL1", 45),
        (2017, "CIL2", 30),
        (2018, "CIL1", 75),
    }
    assert len(calls) == 2


def test_an_unknown_node_is_named(tmp_path):
    usage = BOTTLENECK["legacy_usage"].replace("load,B2", "load,B9")
    with pytest.raises(BadData, match=r"legacy_usage\.csv, line 5, column node_id, value 'B9': Unknown node"):
        allocated(tmp_path, **BOTTLENECK | {"legacy_usage": usage})


def test_a_year_with_no_contract_in_force_has_no_rights(tmp_path):
    contracts = "contract_id,kind,system,account_id,valid_to\nCIL1,CIL,SIN,X,2016-12-31\nCIL2,CIL,SIN,X,2016-12-31"
    db = allocated(tmp_path, **BOTTLENECK | {"legacy_contracts": contracts})
    assert db.table("dft_allocations").fetchall() == db.table("dft_rights").fetchall() == []


@pytest.fixture(scope="module")
def manual(tmp_path_factory):
    """The matrix of DFT 3.2.1: 100 rights, cut from 200 by an interface."""
    generation, load = {"g1": 20, "g2": 60, "g3": 120}, {"z1": 20, "z2": 40, "z3": 60, "z4": 80}
    return allocated(
        tmp_path_factory.mktemp("manual"),
        settings="dft.capacity_share = 0.5",
        accounts=BOTTLENECK["accounts"],
        legacy_contracts="contract_id,kind,system,account_id\n=SSB,SSB,SIN,X",
        branches="system,branch_id,from_node_id,to_node_id,r_pu,x_pu\nSIN,AB,A,B,0,0.1\n"
        + "".join(f"SIN,{node},{node},{'AB'[node in load]},0,0.1\n" for node in generation | load),
        interfaces="system,interface_id,branch_id,coefficient\nSIN,TIE,AB,-1",
        interface_limits="system,interface_id,min_mw\nSIN,TIE,-200",
        zone_factors="system,zone_id,node_id,weight\nSIN,SOUTH,z2,1",
        legacy_usage="contract_id,site_id,side,node_id,mw\n"
        + "".join(f"=SSB,{node},generation,{node},{mw}\n" for node, mw in generation.items())
        + "".join(f"=SSB,{node},load,{node},{mw}\n" for node, mw in load.items()),
    )


MATRIX = {"g1": [1, 2, 3, 4], "g2": [3, 6, 9, 12], "g3": [6, 12, 18, 24]}
PAIRS = {(origin, f"z{n}"): mw for origin, row in MATRIX.items() for n, mw in enumerate(row, 1)}


def test_the_manuals_matrix(manual):
    rows = f"({DFT_MATRIX.sql}) where season = 1 and block = 1"
    assert lookup(manual, f"select origin_node_id, destination_node_id, feasible_mw from {rows}") == PAIRS


def test_a_holder_can_see_why_it_was_cut(manual):
    why = manual.sql("""
        select distinct kind, limit_id, bound, limit_mw, shadow_price, assignable_flow_mw, feasible_flow_mw
        from dft_binding_limits join dft_limit_usage using (season, block, kind, limit_id)""")
    assert why.fetchall() == [("interface", "TIE", "min", -200, 0.5, -200, -100)]


@pytest.fixture
def altered(manual):
    """The same database, put back after the test."""
    manual.begin()
    yield manual
    manual.rollback()


def sheets_of(db):
    db.execute("create view dft_zones as from fct_year_zones; alter table dft_allocations add version int default 1")
    return openpyxl.load_workbook(BytesIO(workbook(db, "SIN-2017")))


def test_the_workbook_has_the_eight_sheets_and_defines_their_fields(altered):
    book = sheets_of(altered)
    rows = {sheet.title: list(sheet.values) for sheet in book}

    assert len(rows) == 8
    assert rows["Resumen"][1] == ("=SSB", "SSB", 1, 1, 200, 200, 200, 100, 1)
    assert book["Resumen"]["A2"].data_type == "s"
    assert rows["Potencia de Generación"][1] == ("=SSB", "g1", *[20] * 24, *[10] * 24)
    assert rows["Potencia de Carga"][4] == ("=SSB", "z4", *[80] * 24, *[40] * 24)
    assert rows["Detalle Nodo"][2][:2] + rows["Detalle Nodo"][2][-1:] == ("B", 0, -11.459156)  # 0.2 radians
    assert rows["Detalle Rama"][1][:5] == ("AB", "A", "B", None, 200)
    assert rows["Detalle Enlaces"][1] == ("TIE", 1, 1, -200, None, -200, 0.5)
    assert {(row[1], row[3]): row[4] for row in rows["Relación Generación-Carga"][1:]} == PAIRS
    assert {row[3] for row in rows["Relación Generación-Carga"] if row[2] == "SOUTH"} == {"z2"}
    defined = {row[:2] for row in rows.pop("Definiciones")}
    assert {(name, header.split("\n")[0]) for name, sheet in rows.items() for header in sheet[0]} <= defined


def test_a_large_matrix_keeps_its_total(altered):
    altered.execute("""
        insert into dft_vectors
        select dft_vectors.* replace ('n' || n as node_id, 0.25 as feasible_mw) from dft_vectors, range(40) as t (n)
        where node_id = 'g1';
        delete from dft_vectors where node_id = 'g1'""")
    rows = list(sheets_of(altered)["Relación Generación-Carga"].values)[1:]
    assert ("=SSB", "(other nodes)", None, "z4", *[1.2] * 24) in rows
    assert (len(rows), sum(row[4] for row in rows)) == (31 * 4, pytest.approx(100))


def test_the_independent_flows_catch_rights_that_the_network_cannot_carry(altered):
    altered.execute("update dft_vectors set feasible_mw = feasible_mw * 1.01 where season = 2 and block = 3")
    altered.register("flows", legacy.network_solution(altered)["dft_flows"])
    altered.execute("delete from dft_flows; insert into dft_flows by name from flows")

    (problem,) = offenders(altered, "results")["flows_keep_their_limits"]
    assert "season 2, block 3, interface TIE carries -202 MW" in str(problem)


@pytest.mark.parametrize(
    ("change", "rules"),
    [
        (
            "update dft_vectors set feasible_mw = 21 where node_id = 'g1'",
            "feasible_rights_are_within_the_assignable each_contract_is_balanced "
            "flows_balance_the_rights_at_each_node the_rights_held_are_those_allocated",
        ),
        (
            "delete from dft_binding_limits; delete from dft_allocations where block = 1;"
            "update dft_rights set mw = mw + 0.000001 where node_id = 'g1'",
            "a_cut_has_a_cause every_contract_in_force_is_allocated each_contract_is_balanced dft_rights_are_balanced",
        ),
        (
            "update dft_binding_limits set limit_mw = -210;"
            "insert into dft_vectors select * replace ('OTHER' as contract_id, 0 as feasible_mw) from dft_vectors",
            "a_binding_limit_is_reached a_node_cuts_its_contracts_alike each_contract_is_balanced",
        ),
    ],
)
def test_the_suite_catches_a_wrong_result(altered, change, rules):
    altered.execute(change)
    assert set(offenders(altered, "results")) == set(rules.split())
