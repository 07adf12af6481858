"""Each case is an account of its own, so that one reconciliation tests them all."""

from decimal import Decimal

import pytest

from tests.harness import cuadre, published, write
from tests.statements.ledgers import MONDAY, line, publish_day

# The folio, element, hour, MWh, price and amount.
SALES = ["A0101,U1,1,10,100,1000", "A0101,U1,2,20,150,3000", "A0101,U2,1,5,100,500"]
ONE = SALES[:1]

# Our lines, their rows, and the element, hour, class and money of each difference.
CASES = {
    "same": (SALES, SALES, []),
    "within the tolerance": (ONE, ["A0101,U1,1,10,100,1000.01"], []),
    "quantity": (SALES, ["A0101,U1,1,9,100,900", *SALES[1:]], ["U1,1,quantity,100"]),
    "price": (SALES, ["A0101,U1,1,10,110,1100", *SALES[1:]], ["U1,1,price,-100"]),
    "both and mostly price": (ONE, ["A0101,U1,1,10.1,150,1515"], ["U1,1,price,-515"]),
    "both and mostly quantity": (ONE, ["A0101,U1,1,15,101,1515"], ["U1,1,quantity,-515"]),
    "only the price is given": (ONE, ["A0101,U1,1,,100,900"], ["U1,1,quantity,100"]),
    "only the quantity is given": (ONE, ["A0101,U1,1,10,,900"], ["U1,1,price,100"]),
    "neither is given": (ONE, ["A0101,U1,1,,,900"], ["U1,1,amount,100"]),
    "their product is wrong": (ONE, ["A0101,U1,1,10,100,1090"], ["U1,1,amount,-90"]),
    "a rounded quantity": (
        ["A0101,U1,1,10.123456,1000,10123.46"],
        ["A0101,U1,1,10.123,1000,10123"],
        ["U1,1,rounding,0.46"],
    ),
    "a quantity just off": (
        ["A0101,U1,1,10.123456,1000,10123.46"],
        ["A0101,U1,1,10.124,1000,10124"],
        ["U1,1,quantity,-0.54"],
    ),
    "an unsigned purchase": (["A0202,L1,1,-10,100,-1000"], ["A0202,L1,1,10,90,-900"], ["L1,1,price,-100"]),
    "a deviation the other way": (["B0101,U1,1,2,100,200"], ["B0101,U1,1,2,100,-200"], ["U1,1,quantity,400"]),
    "a negative price": (["A0101,U1,1,10,-50,-500"], ["A0101,U1,1,8,-50,-400"], ["U1,1,quantity,-100"]),
    "a price of the wrong sign": (["A0101,U1,1,10,-50,-500"], ["A0101,U1,1,10,50,500"], ["U1,1,price,-1000"]),
    "a unit price signed as a charge": (["A0101,U1,1,10,-5,-50"], ["A0101,U1,1,12,5,-60"], ["U1,1,quantity,10"]),
    "an hour that they lack": (SALES, SALES[1:], ["U1,1,only_ours,1000"]),
    "an hour that we lack": (SALES[1:], SALES, ["U1,1,only_theirs,-1000"]),
    "an hour of nothing": (ONE, [*ONE, "A0101,U1,2,0,150,0"], []),
    "a folio that they lack": ([*ONE, "B0101,U1,1,1,7,7"], ONE, ["U1,1,only_ours,7"]),
    "a folio that we lack": (ONE, [*ONE, "B0203,,,,,-7"], [",,only_theirs,7"]),
    "a folio that we do not compute": (ONE, [*ONE, "Z9999,,,,,-7"], [",,not_computed,7"]),
    "an ignored folio": (ONE, [*ONE, "Z0001,,,,,-7"], []),
    "a line with no folio": ([*ONE, ",U1,1,,,55"], ONE, []),
    "errors that cancel": (SALES[:2], ["A0101,U1,1,,,1001", "A0101,U1,2,,,2999"], ["U1,1,amount,-1", "U1,2,amount,1"]),
    "a total": (SALES, ["A0101,,,,,4500"], []),
    "a total in lower case": (SALES, ["a0101,,,,,4400"], [",,amount,100"]),
    "a total rounded once": (SALES, ["A0101,,,,,4499.98"], [",,rounding,0.02"]),
    "totals by element": (SALES, ["A0101,U1,,,,4000", "A0101,U2,,,,400"], ["U2,,amount,100"]),
    "totals by hour": (SALES, ["A0101,,1,,,1500", "A0101,,2,,,2000"], [",2,amount,1000"]),
    "totals beside their rows": (SALES, [*SALES, "A0101,U1,,,,4000", "A0101,,,,,4500"], []),
    "a total beside some of its rows": (SALES, [*ONE, "A0101,,,,,4500"], []),
    "a total above its rows": (SALES, [*SALES, "A0101,,,,,4600"], [",,only_theirs,-100"]),
    "a total that lacks an hour": (SALES, [*SALES[1:], "A0101,,,,,3500.01"], ["U1,1,only_ours,1000"]),
    "centavos that add up": (
        SALES[:2],
        ["A0101,U1,1,,,1000.01", "A0101,U1,2,,,3000.01"],
        ["U1,1,rounding,-0.01", "U1,2,rounding,-0.01"],
    ),
    "ours has no elements": (["A0101,,1,,,30"], ["A0101,X,1,,,10", "A0101,Y,1,,,20"], []),
    "ours has no hours": (["A0101,U1,,,,30"], ["A0101,U1,1,,,10", "A0101,U1,2,,,25"], ["U1,,amount,-5"]),
    "two elements mapped to one": (ONE, ["A0101,TG1,1,4,100,400", "A0101,TG2,1,5,100,500"], ["U1,1,quantity,100"]),
}


def _line(account, text):
    folio, reference, hour, quantity, price, amount = (cell or None for cell in text.split(","))
    return line(account, amount, folio, reference, hour, quantity, price, charge="energy" if folio else "gsi")


@pytest.fixture(scope="module")
def reconciled(tmp_path_factory):
    home = tmp_path_factory.mktemp("matching")
    ours = [_line(case, text) for case, (lines, _, _) in CASES.items() for text in lines]
    publish_day(home, [*ours, line("no statement", "1.00")])
    theirs = (f"{MONDAY},0,{case},{text}" for case, (_, rows, _) in CASES.items() for text in rows)
    header = "operating_day,cycle,account_id,folio,reference_id,hour,quantity_mwh,price,amount_mxn"
    write(
        home,
        'reconcile.ignore_folios = ["z0001"]\nreading.decimal_mark = "point"',
        accounts="\n".join(["account_id,participant_id", *(f"{case},P" for case in CASES)]),
        operator_ids="kind,operator_id,our_id\nelement,TG1,U1\nelement,TG2,U1",
        operator_statements="\n".join([header, *theirs]),
    )
    output = cuadre(home, "reconcile", "--from", MONDAY, exit_code=3)
    columns = "account_id, coalesce(reference_id, ''), coalesce(hour::varchar, ''), class, difference_mxn"
    return home, output, published(home, f"select {columns} from reconciliation_differences order by rank")


@pytest.mark.parametrize("case", CASES)
def test_differences_are_found_and_classed(reconciled, case):
    expected = [(*cells[:3], Decimal(cells[3])) for cells in (text.split(",") for text in CASES[case][2])]
    assert sorted(row[1:] for row in reconciled[2] if row[0] == case) == expected


def test_differences_are_ranked_by_money(reconciled):
    money = [abs(row[-1]) for row in reconciled[2]]
    assert money == sorted(money, reverse=True)


def test_each_folio_has_both_totals(reconciled):
    sql = (
        "select folio, ours_mxn, theirs_mxn, difference_mxn, class from reconciliation where account_id = ? order by 1"
    )
    home = reconciled[0]
    assert published(home, sql, "totals beside their rows") == [("A0101", 4500, 4500, 0, "match")]
    assert published(home, sql, "errors that cancel") == [("A0101", 4000, 4000, 0, "amount")]
    assert published(home, sql, "a folio that they lack")[1] == ("B0101", 7, 0, 7, "only_ours")
    assert published(home, sql, "no statement") == []


def test_what_could_not_be_compared_is_named(reconciled):
    assert "for lack of a folio (the folios feed can give one): gsi." in reconciled[1]
