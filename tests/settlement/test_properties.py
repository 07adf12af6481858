"""What holds of any market, and of a portfolio settled at its unit prices."""

import random
import shutil
from collections import Counter, defaultdict
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import floor

import pytest

from cuadre.demo.market import DAYS
from cuadre.warehouse.engine import records
from cuadre.warehouse.tables.pools import UNIT_PRICES
from tests.harness import published
from tests.quick import findings, problems, settled
from tests.settlement.random_market import RandomMarket, write_market

LINES = """
    select (operating_day, system, market, account_id, charge, variant, reference_id, node_id, hour), amount_mxn
    from settlement_lines
"""
CENTAVO = Decimal("0.01")


@pytest.fixture(scope="module", params=[(date(2017, 4, 2), 23), (date(2017, 10, 29), 25)], ids=["23h", "25h"])
def market(request, tmp_path_factory):
    """Six markets: three systems, on the day that the clocks change in two of them and on the day before."""
    day, hours = request.param
    drawn = RandomMarket(hours, [date.fromordinal(day.toordinal() - 1), day])
    db = settled(write_market(tmp_path_factory.mktemp("market"), drawn.feeds), *drawn.days)
    assert db.execute(
        "select max(hour) from settlement_lines where operating_day = ? and system = 'SIN'", [day]
    ).fetchone() == (hours,)
    return drawn, db


def lines(db):
    return dict(db.execute(LINES).fetchall())


def apart(ours, theirs):
    """The lines that differ by more than a centavo."""
    return {key for key in {*ours, *theirs} if abs(ours.get(key, 0) - theirs.get(key, 0)) > CENTAVO}


def test_each_day_system_and_market_adds_up_to_zero(market):
    _, db = market
    totals = Counter()
    for key, amount in lines(db).items():
        totals[key[:3]] += amount

    assert len(totals) == 18
    assert set(totals.values()) == {0}
    assert len({key[4] for key in lines(db)}) >= 30


def test_the_check_stops_a_run_that_is_a_centavo_out(market):
    _, db = market
    db.execute("begin")
    try:
        db.execute("""
            update settlement_lines set amount_mxn = amount_mxn + 0.01
            where rowid = (select min(rowid) from settlement_lines where charge = 'gsi_cost')
        """)
        (problem,) = problems(db, "results")
    finally:
        db.execute("rollback")
    assert "add up to 0.01" in problem


def test_neither_row_order_nor_the_runs_other_days_change_a_line(market, tmp_path):
    drawn, db = market
    alone = settled(write_market(tmp_path, drawn.feeds, shuffle=random.Random(1)), drawn.days[1])

    assert lines(alone) == {key: amount for key, amount in lines(db).items() if key[0] == drawn.days[1]}


def test_pools_follow_largest_remainder_in_exact_fractions(market):
    _, db = market
    pools = defaultdict(list)
    for line in records(db, "from settlement_lines where charge = 'gsi_cost'"):
        pools[line["operating_day"], line["system"], line["market"]].append(line)

    assert pools
    for shares in pools.values():
        total = sum(Fraction(line["quantity_mwh"]) for line in shares)
        centavos = int(-100 * shares[0]["terms"]["pool_mxn"])
        exact = {line["account_id"]: centavos * Fraction(line["quantity_mwh"]) / total for line in shares}
        lucky = sorted(exact, key=lambda account: (-(exact[account] % 1), account))
        lucky = lucky[: centavos - sum(map(floor, exact.values()))]
        assert {line["account_id"]: -100 * line["amount_mxn"] for line in shares} == {
            account: floor(share) + (account in lucky) for account, share in exact.items()
        }


def test_a_portfolio_gets_every_accounts_lines_from_the_unit_prices(market, tmp_path):
    drawn, db = market
    prices = records(db, f"select {', '.join(column.name for column in UNIT_PRICES.columns)} from unit_prices")
    portfolio = settled(write_market(tmp_path, drawn.feeds | {"unit_prices": prices}, "portfolio"), *drawn.days)
    expected = {key: amount for key, amount in lines(db).items() if not key[3].startswith("MEM-")}

    assert apart(lines(portfolio), expected) == set()
    assert "pooled_charges_have_a_unit_price" not in findings(portfolio, "results")


def test_one_participant_of_the_demo_alone_gets_its_market_lines(demo, tmp_path):
    home = shutil.copytree(demo, tmp_path / "home")
    settings = home / "cuadre.toml"
    settings.write_text(settings.read_text().replace('scope = "market"', 'participants = ["DELTA"]'))
    (home / "landing/unit_prices").mkdir(exist_ok=True)
    published(demo, f"copy unit_prices to '{home}/landing/unit_prices/market.csv'")
    # It sees no other account's schedules, reserves or readings, except the unit that its bilateral follows.
    for feed in ("schedules", "reserve_awards", "measurements"):
        for file in (home / "landing" / feed).rglob("*.csv"):
            header, *rows = file.read_text().splitlines()
            kept = [row for row in rows if any(name in row for name in ("DELTA", "PLAZAS", "ACERERA", "EOL-LLANO"))]
            file.write_text("\n".join([header, *kept]) + "\n")
    expected = dict(published(demo, f"{LINES} where account_id like 'DELTA-%'"))

    assert apart(lines(settled(home, *DAYS)), expected) == set()
    assert len({key[4] for key in expected}) >= 20
