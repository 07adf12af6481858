from datetime import date
from decimal import Decimal

import pytest

from cuadre.errors import BadData
from cuadre.settings import defaults
from cuadre.statements.dates import billing_dates, statement_day
from tests.harness import cuadre, published, write
from tests.statements.ledgers import MONDAY, line, publish_day

# Each account's amount in cycles 0, 1 and 2. None is no line.
AMOUNTS = {
    "SELLS-MORE": ("1000.00", "1200.00", "1200.00"),
    "SELLS-LESS": ("1000.00", "900.00", "950.00"),
    "BUYS-MORE": ("-1000.00", "-1100.00", "-1100.00"),
    "BUYS-LESS": ("-1000.00", "-700.00", "-700.00"),
    "TURNS": ("100.00", "-50.00", "-60.00"),
    "APPEARS": (None, "-10.03", "-10.00"),
    "VANISHES": ("40.00", None, "5.00"),
}


@pytest.fixture(scope="module")
def closed(tmp_path_factory):
    home = tmp_path_factory.mktemp("cycles")
    for cycle in range(3):
        publish_day(home, [line(account, all_[cycle]) for account, all_ in AMOUNTS.items() if all_[cycle]])
        cuadre(home, "close", "--day", MONDAY)
    return home


@pytest.mark.parametrize(
    ("account", "expected"),
    [
        (
            "SELLS-MORE",
            [("1000", "participant", "invoice"), ("200", "participant", "debit_note"), ("0", "participant", None)],
        ),
        (
            "SELLS-LESS",
            [
                ("1000", "participant", "invoice"),
                ("-100", "participant", "credit_note"),
                ("50", "participant", "debit_note"),
            ],
        ),
        ("BUYS-MORE", [("-1000", "cenace", "invoice"), ("-100", "cenace", "debit_note"), ("0", "cenace", None)]),
        ("BUYS-LESS", [("-1000", "cenace", "invoice"), ("300", "cenace", "credit_note"), ("0", "cenace", None)]),
        (
            "TURNS",
            [
                ("100", "participant", "invoice"),
                ("-150", "participant", "credit_note"),
                ("-10", "participant", "credit_note"),
            ],
        ),
        ("APPEARS", [("-10.03", "cenace", "invoice"), ("0.03", "cenace", "credit_note")]),
        (
            "VANISHES",
            [
                ("40", "participant", "invoice"),
                ("-40", "participant", "credit_note"),
                ("5", "participant", "debit_note"),
            ],
        ),
    ],
)
def test_whoever_issued_the_invoice_issues_its_notes(closed, account, expected):
    sql = "select difference_mxn, issuer, document from statements where account_id = ? order by cycle"
    assert published(closed, sql, account) == [(Decimal(amount), *rest) for amount, *rest in expected]


def test_vat_is_on_the_difference_and_apart_from_it(closed):
    sql = "select amount_mxn, vat_mxn, total_mxn from statements where cycle = 1 and account_id = ?"
    assert published(closed, sql, "SELLS-MORE") == [(1200, 32, 232)]
    # 10.03 × 0.16 = 1.6048
    assert published(closed, sql, "APPEARS") == [(Decimal("-10.03"), Decimal("-1.60"), Decimal("-11.63"))]
    assert published(closed, sql, "VANISHES") == [(0, Decimal("-6.40"), Decimal("-46.40"))]


def test_a_charge_is_collected_a_week_before_a_payment_is_made(closed):
    sql = "select due_on, payer, total_mxn from payment_calendar where account_id = 'BUYS-LESS' order by 1"
    # Invoiced on Monday 29 January, and credited on Monday 12 March.
    assert published(closed, sql) == [(date(2018, 2, 7), "participant", -1160), (date(2018, 3, 28), "cenace", 348)]


def test_a_closed_cycle_never_changes(tmp_path):
    home = publish_day(tmp_path, [line("A1", "100.00")])
    cuadre(home, "close", "--day", MONDAY, "--cycle", 0)
    before = published(home, "from statements")
    publish_day(home, [line("A1", "200.00")])
    write(home, "statements.vat_percent = 8")

    assert "already closed, from version 1" in cuadre(home, "close", "--day", MONDAY, "--cycle", 0)
    assert "before cycle 1" in cuadre(home, "close", "--day", MONDAY, "--cycle", 2, exit_code=1)
    assert published(home, "from statements") == before
    cuadre(home, "close", "--day", MONDAY)
    assert published(home, "select cycle, vat_mxn from statements order by 1") == [(0, 16), (1, 8)]


def test_a_provisional_day_is_refused_and_stops_its_whole_range(tmp_path):
    tuesday = date(2018, 1, 16)
    home = publish_day(tmp_path, [line("A1", "1.00")])
    publish_day(home, [line("A1", "2.00")], tuesday, reason="estimated readings")

    refusal = cuadre(home, "close", "--day", MONDAY, "--to", tuesday, exit_code=1)
    assert "2018-01-16 is provisional (estimated readings)" in refusal
    assert "has not been settled" in cuadre(home, "close", "--day", "2018-01-17", exit_code=1)
    assert published(home, "from closed_cycles") == []
    cuadre(home, "close", "--day", MONDAY, "--to", tuesday, "--allow-provisional")
    sql = "select status, amount_mxn from closed_cycles join statements using (operating_day) order by 2"
    assert published(home, sql) == [("complete", 1), ("provisional", 2)]


@pytest.mark.parametrize(
    ("statement_on", "collected", "paid"),
    [
        ("2018-01-21", "2018-01-31", "2018-02-07"),  # Invoiced on a Sunday, the last day of its week.
        ("2018-01-22", "2018-02-07", "2018-02-14"),
        ("2018-11-26", "2018-12-13", "2018-12-19"),  # Banks close on 12 December.
        ("2022-10-10", "2022-10-26", "2022-11-03"),  # And on 2 November.
        ("2019-12-09", "2019-12-26", "2020-01-02"),
    ],
)
def test_payments_fall_on_wednesday_or_the_next_banking_day(statement_on, collected, paid):
    dates = billing_dates(date.fromisoformat(statement_on), defaults())
    assert (str(dates["participant_pays_on"]), str(dates["cenace_pays_on"])) == (collected, paid)


def test_an_extra_holiday_before_holy_week_moves_a_payment_to_monday():
    settings = {**defaults(), "statements.extra_bank_holidays": ["2018-03-28"]}
    assert billing_dates(date(2018, 3, 12), settings)["participant_pays_on"] == date(2018, 4, 2)
    with pytest.raises(BadData, match="'28/03/2018'"):
        billing_dates(MONDAY, {**defaults(), "statements.extra_bank_holidays": ["28/03/2018"]})


def test_statements_are_due_after_7_49_105_and_210_days_and_a_dispute_when_it_is_closed():
    days = [str(statement_day(date(2018, 1, 1), cycle, date(2019, 5, 5))) for cycle in range(5)]
    assert days == ["2018-01-08", "2018-02-19", "2018-04-16", "2018-07-30", "2019-05-05"]
