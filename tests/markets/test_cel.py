"""Each day of one home is a market of its own."""

import random
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

from cuadre.pipelines.markets import CEL
from tests.harness import write
from tests.markets.running import calculated, ingested, judged, rows

ACCOUNTS = "account_id,participant_id\nA,PA\nA2,PA\nB,PB\nC,PC\nD,PD"
HEADER = "operating_day,offer_id,account_id,side,quantity,price\n"

# The offers; then the price, and each offer's certificates and amount, worked out from Base 12.1.2(a).
MARKETS = {
    "the curves cross on a seller's step": (
        "s1,A,sell,100,10 s2,B,sell,100,20 b1,C,buy,150,30 b2,D,buy,50,15",
        "20",
        ["b1 150 -3000", "b2 0 0", "s1 100 2000", "s2 50 1000"],
    ),
    "every price from 15 to 20 clears": (
        "s1,A,sell,100,10 s2,B,sell,40,25 b1,C,buy,100,20 b2,D,buy,50,15",
        "17.5",
        ["b1 100 -1750", "b2 0 0", "s1 100 1750", "s2 0 0"],
    ),
    "10 are shared as 1.43, 2.86 and 5.71": (
        "s1,A,sell,10,5 b1,B,buy,10,8 b2,C,buy,20,8 b3,D,buy,40,8",
        "8",
        ["b1 1 -8", "b2 3 -24", "b3 6 -48", "s1 10 80"],
    ),
    "equal remainders go to the lowest accounts": (
        "s1,D,sell,5,7 s2,C,sell,5,7 s3,B,sell,5,7 b1,A,buy,5,9",
        "7",
        ["b1 5 -35", "s1 1 7", "s2 2 14", "s3 2 14"],
    ),
    "both sides offer at the price, and all that can trade does": (
        "s1,A,sell,30,12 b1,B,buy,20,12 b2,C,buy,40,12",
        "12",
        ["b1 10 -120", "b2 20 -240", "s1 30 360"],
    ),
    "no bid reaches an ask": ("s1,A,sell,10,30 b1,B,buy,10,20", "25", ["b1 0 0", "s1 0 0"]),
    "no one buys": ("s1,A,sell,10,30", "-", ["s1 0 0"]),
    "three half centavos are two centavos on both sides": (
        "s1,A,sell,3,10 b1,B,buy,1,10.01 b2,C,buy,1,10.01 b3,D,buy,1,10.01",
        "10.005",
        ["b1 1 -10.01", "b2 1 -10.01", "b3 1 -10", "s1 3 30.02"],
    ),
    "the price is negative": ("s1,A,sell,4,-3 b1,B,buy,4,-2", "-2.5", ["b1 4 10", "s1 4 -10"]),
    "PA holds 70, so its dearer offer is cut to 20": (
        "s1,A,sell,50,10 s2,A2,sell,50,12 s3,B,sell,100,18 b1,C,buy,90,40",
        "18",
        ["b1 90 -1620", "s1 50 900", "s2 20 360", "s3 20 360"],
    ),
}
DAYS = {name: date(2019, 1, 1) + timedelta(days=n) for n, name in enumerate(MARKETS)}
HELD_ON = max(DAYS.values())


def random_books():
    chance = random.Random(12)
    return {
        date(2020, 1, 1) + timedelta(days=n): [
            (f"o{k}", chance.choice("ABCD"), side, chance.randint(1, 6), Decimal(chance.randint(1000, 1008)) / 100)
            for k, side in enumerate(["buy", "sell", *chance.choices(("buy", "sell"), k=chance.randint(0, 8))])
        ]
        for n in range(150)
    }


BOOKS = random_books()


@pytest.fixture(scope="module")
def cleared(tmp_path_factory):
    offers = [f"{DAYS[name]},{offer}" for name, (book, *_) in MARKETS.items() for offer in book.split()]
    offers += [",".join(map(str, (day, *offer))) for day, book in BOOKS.items() for offer in book]
    home = write(
        tmp_path_factory.mktemp("cel"),
        'scope = "market"',
        accounts=ACCOUNTS,
        cel_offers=HEADER + "\n".join(offers),
        cel_holdings=f"operating_day,account_id,quantity\n{HELD_ON},A,60\n{HELD_ON},A2,10",
        cel_prices="operating_day,price\n2019-01-01,20\n2019-01-02,18",
    )
    return calculated(ingested(home, CEL, *DAYS.values(), *BOOKS), CEL)


@pytest.mark.parametrize("name", MARKETS)
def test_market(cleared, name):
    _, price, awards = MARKETS[name]
    assert rows(cleared, "select distinct price from cel_awards where operating_day = ?", DAYS[name]) == [price]
    found = rows(cleared, "select offer_id, quantity, amount_mxn from cel_awards where operating_day = ?", DAYS[name])
    assert found == awards


def test_random_books_match_certificates_paired_one_by_one(cleared):
    found = cleared.sql("select operating_day, price, quantity from cel_markets").fetchall()
    markets = {day: (Fraction(price or 0), quantity) for day, price, quantity in found}
    for day, book in BOOKS.items():
        bids, asks = (
            sorted((price for *_, of, count, price in book if of == side for _ in range(count)), reverse=side == "buy")
            for side in ("buy", "sell")
        )
        traded = sum(bid >= ask for bid, ask in zip(bids, asks, strict=False))
        lowest = max(asks[:traded][-1:] + bids[traded:][:1])
        highest = min(bids[:traded][-1:] + asks[traded:][:1])
        assert markets[day] == (Fraction(lowest + highest) / 2, traded), book
    assert rows(cleared, "select operating_day from cel_awards group by all having sum(amount_mxn) <> 0") == []


def test_the_suite_passes_with_warnings(cleared):
    assert judged(cleared, CEL, "results") == (
        [],
        [
            "landing/cel_offers/cel_offers.csv, line 31, column quantity, value '50': "
            "PA holds 70 certificates, so only 20 of s2 are on sale.",
            "landing/cel_offers/cel_offers.csv, line 32: PB has no row in cel_holdings, so s3 is not limited. "
            "Give it a row, with 0 if it holds none.",
            "landing/cel_prices/cel_prices.csv, line 3, column price, value '18': "
            "The offers of 2019-01-02 do not clear at the published price, but at '17.5'.",
        ],
    )


def test_the_suite_stops_a_wrong_award(cleared):
    cleared.begin()
    cleared.execute("update cel_awards set quantity = 1 where operating_day = '2019-01-01' and offer_id = 'b2'")
    problems, _ = judged(cleared, CEL, "results")
    cleared.rollback()
    assert "b2 trades 1 for 0, which the price of 20 does not allow" in problems[0]
    assert "the buyers get 151 for $3000.00, and the sellers give 150 for $3000.00" in problems[1]


def test_a_portfolio_is_awarded_at_the_published_price(tmp_path):
    offers = ["b1,A,buy,10,25", "b2,A,buy,10,20", "b3,A,buy,10,19"]
    write(
        tmp_path,
        accounts=ACCOUNTS,
        cel_offers=HEADER + "\n".join(f"2019-01-0{day},{offer}" for day in (1, 2, 3) for offer in offers),
        cel_prices="operating_day,price,buy_percent\n2019-01-01,20,35\n2019-01-02,20,",
    )
    db = calculated(ingested(tmp_path, CEL, "2019-01-01", "2019-01-02", "2019-01-03"), CEL)
    found = rows(db, "select offer_id, quantity, amount_mxn from cel_awards where operating_day = '2019-01-01'")
    assert found == ["b1 10 -200", "b2 4 -80", "b3 0 0"]
    (problem,), (warning,) = judged(db, CEL, "results")
    assert "line 6" in problem
    assert "Give buy_percent for 2019-01-02" in problem
    assert "2019-01-03 were cleared as the whole market's" in warning
