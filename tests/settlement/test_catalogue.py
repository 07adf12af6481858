"""Every charge is in the catalogue, has a scenario, and can be traced. These read the scenarios' one run."""

import re
from datetime import date
from decimal import Decimal

import pytest

from cuadre.discovery import collect
from cuadre.home import Home
from cuadre.settlement import fund_total
from cuadre.settlement.charge import Charge
from cuadre.warehouse.engine import connect
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.reading import stored_columns, stored_sql
from tests.harness import ROOT, published
from tests.test_scenarios import SCENARIOS, settle

CHARGES = {(charge.name, charge.market): charge for charge in collect(Charge, "cuadre.settlement")}


@pytest.fixture(scope="module")
def home(once):
    return once("charges", lambda folder: settle(SCENARIOS / "charges", folder))


def test_every_charge_has_lines_a_row_in_the_catalogue_and_its_place_in_the_manual(home):
    manual = (ROOT / "docs/charges.md").read_text(encoding="utf-8")

    assert set(published(home, "select distinct charge, market from settlement_lines")) == set(CHARGES)
    assert set(published(home, "select charge, market from charges where clause <> '' and formula <> ''")) >= set(
        CHARGES
    )
    assert [name for name, _ in CHARGES if f"`{name}`" not in manual] == []


def test_every_lines_price_times_its_quantity_is_its_amount(home):
    gap = "abs(quantity_mwh::decimal(24, 6) * price - amount_mxn)"
    pooled = "(charge, market) in (select (charge, market) from charges where shared_by is not null)"

    assert published(home, f"from settlement_lines where {gap} > if({pooled}, 0.01, 0.005)") == []


def test_a_daily_lines_terms_are_those_of_its_formula(home):
    for name, market, terms in published(home, "select distinct charge, market, map_keys(terms) from settlement_lines"):
        if name in ("gsi", "protocol_difference", "protocol_deficit"):
            named = set(re.findall(r"\w+_mxn", CHARGES[name, market].formula))
            assert named == {term for term in terms if term.endswith("_mxn")}


def test_evidence_leads_from_every_line_to_stored_rows(home):
    ledger = Ledger.read(Home.at(home))
    tables = {"settlement_lines", *(evidence.table for charge in CHARGES.values() for evidence in charge.evidence)}
    assert tables <= set(stored_columns("day"))
    with connect() as db:
        for table in tables:
            days = " union all ".join(
                f"select *, date '{key}' as stored_on from ({stored_sql(ledger, version, table)})"
                for key, version in ledger.current("day").items()
            )
            db.execute(f"create table {table} as {days}")
        for (name, market), charge in CHARGES.items():
            chosen = f"charge = '{name}' and market = '{market}'"
            lines = f"(select chosen as line from settlement_lines as chosen where {chosen})"
            found = " union ".join(
                f"select line from {e.table}, {lines} where stored_on = line.operating_day and {e.where}"
                for e in charge.evidence
            )
            assert db.execute(f"from {lines} except ({found})").fetchall() == [], name


def test_the_run_says_when_the_funds_need_is_met(home):
    ledger = Ledger.read(Home.at(home))

    assert fund_total.notices(ledger, [date(2017, 10, 24)]) == []
    assert fund_total.notices(ledger, [date(2017, 10, 25)]) == [
        "The Fondo de Servicio Universal's yearly need of 4,500.00 was met on 2017-10-25."
    ]


def test_a_fund_that_took_too_much_is_told_its_last_amount():
    met = {"operating_day": date(2017, 3, 2), "yearly_need_mxn": Decimal(100), "paid_mxn": 40, "running_total_mxn": 110}

    assert "set valid_to to 2017-03-02 and last_day_mxn to 30," in fund_total.notice([met])
