import json
from datetime import date

from tests.harness import cuadre, edit, one_unit, write
from tests.statements.ledgers import MONDAY, line, publish_day


def status(home, as_of, *names):
    days = json.loads(cuadre(home, "status", "--as-of", as_of, "--json"))
    return [tuple(day[name] for name in names) for day in days]


def test_missing_provisional_and_due_days(tmp_path):
    home = publish_day(tmp_path, [line("A1", "1.00")])
    publish_day(home, [line("A1", "1.00")], date(2018, 1, 17), reason="estimated readings")
    cuadre(home, "close", "--day", MONDAY)

    assert status(home, "2018-01-19", "status", "due_cycle") == [
        ("complete", None),
        ("missing", None),
        ("provisional", None),
        ("missing", None),
    ]
    assert status(home, "2018-03-04", "due_cycle")[:3] == [(None,), (None,), (0,)]
    assert status(home, "2018-03-05", "due_cycle", "due_on")[0] == (1, "2018-03-05")
    assert "2018-01-10: 0 complete, 0 provisional, 1 missing" in cuadre(home, "status", "--to", "2018-01-10")
    text = cuadre(home, "status", "--as-of", "2018-02-01")
    assert [" ".join(row.split()) for row in text.splitlines()[1:4]] == [
        "2018-01-16 missing",
        "2018-01-17 provisional cycle 0 since 2018-01-24 estimated readings",
        "2018-01-18 to 2018-01-31 missing",
    ]


def test_days_that_want_a_run_or_a_new_reconciliation(settled_home):
    home = settled_home
    write(home, operator_statements=f"operating_day,account_id,folio,cycle,amount_mxn\n{MONDAY},A1,A0101,0,10000")
    cuadre(home, "reconcile", "--from", MONDAY, exit_code=3)
    assert status(home, "2018-01-17", "wants_run", "differences") == [(False, 24), (False, None)]

    edit(home, "schedules", "2018-01-16,1,MDA,U1,A1,10", "2018-01-16,1,MDA,U1,A1,11")
    assert "have changed since its last run" in cuadre(home, "close", "--day", "2018-01-16")
    one_unit(home, *(date(2018, 1, day) for day in (15, 16, 17)))
    publish_day(home, [line("A1", "1.00")])
    found = status(home, "2018-01-17", "status", "wants_run", "wants_reconciling")
    assert found == [("complete", True, True), ("complete", True, False), ("missing", True, False)]
