import json

import pytest

from tests.harness import cuadre, published, write
from tests.statements.documents import concept, invoice, statement
from tests.statements.ledgers import MONDAY, line, publish_day

HEADER = "operating_day,account_id,folio,cycle,amount_mxn"
RESULT = "select folio, cycle, ours_mxn, theirs_mxn, basis from reconciliation order by cycle, folio"


@pytest.fixture
def home(tmp_path):
    publish_day(tmp_path, [line("001", "100.00"), line("001", "20.00", "B0101", market="MTR")])
    return write(tmp_path, accounts="account_id,participant_id\n001,G031\nOTHER,G031")


def plain(home, *rows):
    write(home, operator_statements="\n".join([HEADER, *(f"{MONDAY},{row}" for row in rows)]))


def land(home, name, text):
    (home / "landing/operator_statements").mkdir(exist_ok=True)
    (home / "landing/operator_statements" / name).write_text(text)


def reconcile(home, *arguments, exit_code=0):
    return cuadre(home, "reconcile", "--from", MONDAY, *arguments, exit_code=exit_code)


def test_a_closed_cycle_is_used_before_the_current_version_and_a_folio_left_out_stands(home):
    cuadre(home, "close", "--day", MONDAY)
    publish_day(home, [line("001", "100.00"), line("001", "25.00", "B0101")], reason="estimated readings")
    plain(home, "001,A0101,0,100", "001,B0101,0,20", "001,B0101,1,25")

    output = reconcile(home, "--to", "2018-01-20")

    assert "closed cycle (version 1)" in output
    assert "current version (2)" in output
    assert "Version 2 of 2018-01-15 is provisional: estimated readings." in output
    assert published(home, RESULT) == [
        ("A0101", 0, 100, 100, "closed"),
        ("B0101", 0, 20, 20, "closed"),
        ("A0101", 1, 100, 100, "current"),
        ("B0101", 1, 25, 25, "current"),
    ]


def test_removing_the_only_statement_empties_its_reconciliation(home):
    plain(home, "001,A0101,0,90")
    reconcile(home, exit_code=3)
    (home / "landing/operator_statements/operator_statements.csv").unlink()

    assert "There is no statement" in reconcile(home)
    assert published(home, RESULT) == []


def test_a_resettlement_alone_is_faulted_only_for_a_folio_that_we_moved(home):
    cuadre(home, "close", "--day", MONDAY)
    publish_day(home, [line("001", "100.00"), line("001", "25.00", "B0101"), line("001", "-1.00", "A0202")])
    head = 'FUECD="20180226G031001" fecha_oper="2018/02/26"'
    own_day = invoice("participante", concept("20180226G031001-A01010", "999"))
    land(home, "later.xml", statement(own_day, invoice("participante", concept("B01011", "25"), cycle=1), head=head))

    reconcile(home, exit_code=3)

    assert published(home, RESULT) == [("A0202", 1, -1, 0, "current"), ("B0101", 1, 25, 25, "current")]


def test_a_version_is_made_only_when_something_changes_and_a_withdrawn_statement_leaves_nothing(home):
    def versions():
        return [v["number"] for v in json.loads((home / "store/ledger.json").read_text())["versions"][1:]]

    plain(home, "001,A0101,0,100", "001,B0101,0,20.40")
    reconcile(home, exit_code=3)
    reconcile(home, exit_code=3)
    assert versions() == [1]
    reconcile(home, "--tolerance", "0.40")
    write(home, operator_statements=f"{HEADER}\n2018-03-01,001,A0101,0,1")
    assert "nothing was compared" in reconcile(home)
    assert (versions(), published(home, RESULT)) == ([1, 2, 3], [])


def test_a_folio_can_be_given_to_a_closed_cycle_and_a_statement_covers_only_its_system(tmp_path):
    home = publish_day(tmp_path, [line("A1", "7.00", None, charge="gsi"), line("A1", "9.00", system="BCA")])
    cuadre(home, "close", "--day", MONDAY)
    write(
        home,
        accounts="account_id,participant_id\nA1,P1",
        folios="charge,market,folio\ngsi,MDA,Z0001",
        operator_ids="kind,operator_id,our_id\naccount,G031001,A1",
    )
    land(home, "a.xml", statement(invoice("participante", concept("Z00010", "7"))))
    reconcile(home)
    assert published(home, RESULT) == [("Z0001", 0, 7, 7, "closed")]


def test_what_would_mislead_is_refused_and_publishes_nothing(home):
    assert "operator_statements feed has no file" in reconcile(home, exit_code=1)
    assert "not an amount" in reconcile(home, "--tolerance", "-1", exit_code=2)

    land(home, "a.xml", statement(invoice("participante", concept("A01010", "100"))))
    rows = ("001,A0101,0,100,,", "NOBODY,A0101,0,1,,", "OTHER,A0101,0,1,U1,", "OTHER,A0101,0,1,,3")
    write(home, operator_statements="\n".join([f"{HEADER},reference_id,hour", *(f"{MONDAY},{row}" for row in rows)]))
    output = reconcile(home, exit_code=1)
    assert "operator_statements.csv, line 3, column account_id, value 'NOBODY': The accounts feed has no" in output
    assert "under the ids 001 and G031001, which would count twice" in output
    assert "line 5: Folio A0101 of OTHER on 2018-01-15 has totals both by element and by hour" in output

    write(home, operator_statements=f"{HEADER}\n2018-01-16,001,A0101,0,1")
    assert "a statement for 2018-01-16, but nothing is settled" in reconcile(home, "--to", "2018-01-16", exit_code=1)
    land(home, "a.xml", statement(invoice("participante", concept("A01010", "x"))))
    assert "landing/operator_statements/a.xml, line 3, column monto_total" in reconcile(home, exit_code=1)
    assert published(home, RESULT) == []
