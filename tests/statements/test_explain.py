import json
import subprocess
import sys
from collections import defaultdict
from decimal import Decimal
from functools import cache

import pytest

from cuadre import catalog
from cuadre.home import Home
from cuadre.statements.evidence import Lines, evidence_sql
from cuadre.statements.explain import with_evidence
from cuadre.statements.versions import Stored
from cuadre.warehouse.ledger import Ledger
from tests.harness import ROOT, cuadre, published
from tests.statements.ledgers import MONDAY, line, publish_day

CORRECTED = ("--day", "2017-10-26", "--account", "ALBA-01", "--reference", "CC-MEZQUITE", "--charge", "energy")


@cache
def _lines_of(file):
    return file.read_text(encoding="utf-8").splitlines()


def source(home, row):
    return _lines_of(home / row["source_file"])[row["source_line"] - 1]


def explained(home, *arguments):
    return json.loads(cuadre(home, "explain", "--json", *arguments))


def test_a_line_is_traced_to_the_very_lines_of_its_files(demo):
    found = explained(demo, *CORRECTED, "--market", "MTR", "--hour", 12)
    (line_,), (metering,) = found["lines"], found["metering"]
    (price,), (schedule,) = line_["evidence"]["raw_prices"], line_["evidence"]["raw_schedules"]
    rows = metering["evidence"]

    assert source(demo, price).startswith(f"2017-10-26,12,MTR,SIN,91NOA-400,{Decimal(line_['price']):.2f},")
    assert source(demo, schedule).startswith("2017-10-26,12,MDA,CC-MEZQUITE,ALBA-01,")
    stamps = [source(demo, reading).split(",")[1] for reading in rows["raw_measurements"]]
    assert stamps == [*(f"2017-10-26 11:{minute:02}:00" for minute in range(5, 60, 5)), "2017-10-26 12:00:00"]
    assert {reading["source_file"] for reading in rows["raw_measurements"]} == {
        "landing/measurements/corrections/synthetic.csv"
    }
    assert [source(demo, row).split(",")[2][:13] for row in rows["raw_instructions"]] == ["2017-10-26 11"] * 3
    assert [source(demo, row).split(",")[-1] for row in rows["raw_licences"]] == ["390"]
    shares = [Decimal(row["energy_mwh"]) for row in rows["segregation_intervals"]]
    assert len(shares) == 12
    assert abs(sum(shares) - Decimal(line_["terms"]["metered_mwh"])) <= Decimal("0.000012")


def test_an_earlier_cycle_is_explained_from_its_own_rows(demo):
    text = cuadre(demo, "explain", *CORRECTED, "--hour", 12, "--cycle", 0)
    assert "version 1 (cycle 0)" in text
    assert "Base 17.4.6(a)" in text
    assert "UPC 3.5.9(b)(i)" in text
    assert "landing/measurements/synthetic-2017-10-26.csv:" in text
    assert "corrections" not in text


def test_an_interpolated_hour_shows_the_readings_on_both_sides_of_its_gap(demo):
    options = ("--day", "2017-10-27", "--account", "DELTA-01", "--reference", "CARGA-ACERERA", "--charge", "energy")
    rows = explained(demo, *options, "--hour", 12)["metering"][0]["evidence"]
    assert [(row["quality"], row["estimated_intervals"]) for row in rows["metered_hourly"]] == [("estimated", 6)]
    assert [row["interval_end"][11:16] for row in rows["raw_measurements"]][:2] == ["11:00", "11:35"]


def test_the_repeated_hour_has_its_own_readings_and_a_stop_keeps_the_instruction_before_it(demo):
    unit = ("--account", "ALBA-01", "--reference", "CC-MEZQUITE", "--charge", "energy")
    readings = explained(demo, "--day", "2017-10-29", *unit[2:], "--account", "PIE-01", "--hour", 3)["metering"][0]
    ends = [row["interval_end"][11:] for row in readings["evidence"]["raw_measurements"]]
    assert (len(ends), ends[0], ends[-1]) == (12, "01:05:00-06:00", "02:00:00-06:00")

    stopped = explained(demo, "--day", "2017-10-28", *unit[2:], "--account", "PIE-01", "--hour", 3)["metering"][0]
    given = [row["mode"] for row in stopped["evidence"]["raw_instructions"] if row["account_id"] == "PIE-01"]
    assert given == ["MANUAL", "PARO", "PARO"]


def test_every_charge_of_the_demo_has_its_rows_and_a_calculation_that_gives_its_amount(demo):
    ledger = Ledger.read(Home.at(demo))
    firsts = published(
        demo,
        """select distinct on (charge, market) operating_day::varchar, charge, market, account_id, hour
        from settlement_lines order by account_id like 'MEM-%', operating_day, account_id, hour""",
    )
    conditions = defaultdict(list)
    for day, charge, market, account, hour in firsts:
        conditions[day].append(
            f"(charge, market, account_id, coalesce(hour, 0)) = {charge, market, account, hour or 0}"
        )
    seen = set()
    for day, tests in conditions.items():
        with Stored(ledger, ledger.current("day")[day]) as stored:
            lines, _ = with_evidence(Lines(stored, " or ".join(tests)))
        for line_ in lines:
            seen.add((line_["charge"], line_["market"]))
            assert line_["clause"]
            assert line_["evidence"], line_["charge"]
            arithmetic, amount = line_["worked"].translate(str.maketrans("×−", "*-", ",")).split(" = ")
            assert Decimal(amount) == line_["amount_mxn"]
            if not line_["account_id"].startswith("MEM-"):
                # A pool's centavos go by largest remainder, so a share can be one away from its product.
                assert eval(arithmetic, {}) == pytest.approx(float(amount), abs=0.011), line_["worked"]
    assert seen == {row[1:3] for row in firsts}


def test_the_evidence_of_every_declared_charge_runs(demo):
    ledger = Ledger.read(Home.at(demo))
    with Stored(ledger, ledger.current("day")["2017-10-26"]) as stored:
        Lines(stored, "false")
        for evidence in {evidence for charge in catalog.charges() for evidence in charge.evidence}:
            assert evidence.table in stored.columns
            assert stored.records(evidence_sql(evidence.table, evidence.where, [1])) == []


def test_a_whole_day_names_its_files_without_a_heavy_import(demo):
    code = """if True:
        import sys
        from orchestration.cli import cuadre
        cuadre(sys.argv[1:], standalone_mode=False)
        print([name for name in ("dagster", "dbt", "great_expectations", "pandas", "pyarrow") if name in sys.modules])
    """
    arguments = ["explain", "--day", "2017-10-26", "--account", "ALBA-01", "--home", demo]
    output = subprocess.run([sys.executable, "-c", code, *arguments], cwd=ROOT, capture_output=True, text=True).stdout
    assert "from landing/measurements/corrections/synthetic.csv:2-25" in output
    assert output.endswith("\n[]\n")


@pytest.fixture(scope="module")
def by_hand(tmp_path_factory):
    costs = {"start_mxn": 0, "no_load_mxn": 10, "energy_mxn": 90, "reserves_mxn": 0, "income_mxn": 20}
    terms = {"key": [*costs, "lost_intervals", "instructed_intervals"], "value": [*costs.values(), 3, 12]}
    sale = line("O'Hara", "1250.00", quantity="-2.5", price="-500")
    return publish_day(tmp_path_factory.mktemp("explain"), [sale, line("O'Hara", "60.00", charge="gsi", terms=terms)])


def test_the_formula_is_shown_with_its_values(by_hand):
    text = cuadre(by_hand, "explain", "--day", MONDAY, "--account", "O'Hara", "--full")
    assert "-2.5 × (-500) = 1,250.00" in text
    assert "(0 + 10 + 90 + 0 − 20) × (1 − 3 / 12) = 60.00" in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--account", "X"), "Its lines have account_id O'Hara."),
        (("--account", "O'Hara", "--charge", "dft"), "Its lines have charge energy, gsi."),
        (("--account", "O'Hara", "--version", 2), "has no version 2. Its last is 1."),
        (("--account", "O'Hara", "--cycle", 0), "Cycle 0 of 2018-01-15 is not closed."),
    ],
)
def test_a_choice_that_leaves_no_line_says_what_there_is(by_hand, arguments, message):
    assert message in cuadre(by_hand, "explain", "--day", MONDAY, *arguments, exit_code=1)
