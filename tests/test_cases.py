"""Whole homes with known results, through `cuadre run`."""

import shutil
from pathlib import Path

import pytest

from tests.harness import cuadre, differences, published, shared

CASES = Path(__file__).with_name("cases")


def copy_of(case, tmp_path):
    """Copies the content only, as the original may be read-only."""
    for file in case.rglob("*.*"):
        target = tmp_path / file.relative_to(case)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, target)
    return tmp_path


def test_the_upc_manuals_seven_examples_match_exactly(tmp_path):
    home = copy_of(CASES / "upc-examples", tmp_path)
    cuadre(home, "run", "--from", "2018-01-15")

    assert differences(home, home / "expected/segregation_hourly.csv") == []
    assert differences(home, home / "expected/settlement_lines.csv") == []
    assert published(home, "select status from settlement_days") == [("complete",)]


@pytest.mark.parametrize(("case", "day"), [("dft-hedge", "2017-01-16"), ("protocol-example", "2019-07-12")])
def test_a_manuals_example_matches_exactly_and_adds_up_to_zero(tmp_path, case, day):
    home = copy_of(CASES / case, tmp_path)
    cuadre(home, "run", "--from", day)

    assert differences(home, home / "expected/settlement_lines.csv") == []
    assert published(home, "select distinct sum(amount_mxn) from settlement_lines group by market") == [(0,)]


def test_every_combination_on_real_prices_with_a_23_hour_day(tmp_path):
    home = copy_of(shared("cases", "real-bcs"), tmp_path)
    (home / "landing/prices").mkdir()
    for file in shared("data", "prices").glob("PreciosMargLocales BCS M?? Mes Abr01*"):
        shutil.copyfile(file, home / "landing/prices" / file.name)
    cuadre(home, "run", "--from", "2017-04-01", "--to", "2017-04-02")

    assert differences(home, home / "expected/segregation_intervals.csv", "0.000005") == []
    assert differences(home, home / "expected/settlement_lines.csv", "0.10") == []
