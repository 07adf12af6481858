"""The demo's story: a correction, its note, and a statement with three planted errors."""

import json
import shlex
from decimal import Decimal

from cuadre.home import Home
from cuadre.reports.outcomes import explain_command
from cuadre.statements.versions import Stored
from cuadre.warehouse.ledger import Ledger
from tests.harness import cuadre, published

DAY = "2017-10-26"
CORRECTION = "landing/measurements/corrections/synthetic.csv"


def readings_mwh(file):
    rows = (text.split(",") for text in file.read_text().splitlines()[1:])
    return {stamp: Decimal(kwh) / 1000 for meter, stamp, kwh, _ in rows if meter == "CC-MEZQUITE-M"}


def test_the_correction_is_billed_by_a_note_for_its_energy_at_the_real_time_price(demo):
    new, old = readings_mwh(demo / CORRECTION), readings_mwh(demo / f"landing/measurements/synthetic-{DAY}.csv")
    sql = "select pml from prices where operating_day = ? and market = 'MTR' and node_id = '91NOA-400' and hour = ?"
    worth = sum((new[at] - old[at]) * published(demo, sql, DAY, 12 + n // 12)[0][0] for n, at in enumerate(new))

    notes = published(demo, "select document, difference_mxn from statements where cycle = 1 and charge = 'energy'")
    billed = [(document, amount) for document, amount in notes if document]
    assert {document for document, _ in billed} <= {"credit_note", "debit_note"}
    assert abs(sum(amount for _, amount in billed) - worth) < Decimal("0.06")
    assert " note " in (demo / "demo.txt").read_text()


def test_exactly_the_three_planted_errors_are_found_classed_and_traced(demo):
    ledger = Ledger.read(Home.at(demo))
    with Stored(ledger, ledger.current("reconciliation")[DAY]) as stored:
        found = stored.records("from reconciliation_differences order by class")
    assert [(row["class"], row["folio"], row["cycle"], row["reference_id"], row["hour"]) for row in found] == [
        ("only_ours", "A0101", 1, "CC-SABINO", 21),
        ("price", "A0101", 1, "CC-FRESNO", 20),
        ("quantity", "B0101", 1, "CC-MEZQUITE", 12),
    ]
    for row, ours in zip(found, ("landing/schedules/", "landing/prices/", CORRECTION), strict=True):
        text = cuadre(demo, *shlex.split(explain_command(row)))
        assert ours in text
        assert row["class"] in text.partition("CENACE's statement differs")[2]
        if row["statement_file"]:
            lines = (demo / row["statement_file"]).read_text().splitlines()
            assert "Synthetic" in lines[2]
            assert (
                f'HORA="{row["hour"]}" MONTO_HORARIO="{abs(row["theirs_mxn"]).normalize()}"'
                in lines[row["statement_line"] - 1]
            )
            assert f"{row['statement_file']}:{row['statement_line']}" in text


def test_diff_names_the_readings_behind_each_line_that_moved(demo):
    found = json.loads(cuadre(demo, "diff", "--day", DAY, "--before", "c0", "--after", "c1", "--json"))
    sql = """select account_id, market, charge, difference_mxn::varchar from statements
        where cycle = 1 and document is not null"""

    moved = {(t["account_id"], t["market"], t["charge"], t["difference_mxn"]) for t in found["totals"]}
    assert {total for total in moved if Decimal(total[3])} == set(published(demo, sql))
    assert [(change["table"], change["columns"]) for change in found["inputs"]] == [
        ("raw_measurements", ["delivered_kwh"])
    ] * 24
    for line in found["lines"]:
        causes = {
            row["source_line"]
            for row in line["inputs" if line["reference_id"] == "CC-MEZQUITE" else "inputs_of_other_lines"]
        }
        assert causes == set({12: range(2, 14), 13: range(14, 26), None: range(2, 26)}[line["hour"]]), line
