"""Auctions of transmission rights (Base 13.3), against figures worked by hand and a plain LP."""

from datetime import date

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

from cuadre.dft.auction import Bids, clear
from cuadre.dft.network import Unsolved
from cuadre.errors import BadData
from cuadre.pipelines.dft import DFT_AUCTION
from cuadre.settlement.accounts import DFT_DEPOSIT as DEPOSIT
from data_quality.audit import suite
from tests.dft.grids import dense_shift_factors, grid, random_grid
from tests.dft.quick import BOTTLENECK, allocated, cleared, loaded, lookup, offenders

LINE = grid(("A", "B", 0, 0.1, 100))
BIDS = "bid_id,account_id,system,year,season,block,origin_node_id,destination_node_id,mw,price,held_on\n"


def bids_of(network, bids):
    origins, destinations, mw, prices = zip(*bids, strict=True)
    nodes = sparse.eye_array(len(network.nodes), format="csc")
    paths = nodes[:, network.positions(origins)] - nodes[:, network.positions(destinations)]
    return Bids(paths, np.array(mw, dtype=float), np.array(prices, dtype=float), np.zeros(len(mw), dtype=bool))


def outcome(network, *bids, fixed=0):
    result = clear(network, np.full(len(network.upper), fixed), bids_of(network, bids), 0.75)
    return result.awarded_mw.round(6).tolist(), result.prices.round(6).tolist()


@pytest.mark.parametrize(
    ("bids", "awards", "prices"),
    [
        pytest.param([("A", "B", 50, 9), ("A", "B", 5, -1)], [50, 0], [0, 0], id="room for all is free"),
        pytest.param([("A", "B", 50, 9), ("A", "B", 50, 4)], [50, 25], [4, 4], id="the marginal bid sets the price"),
        pytest.param([("A", "B", 100, 4), ("A", "B", 50, 4)], [50, 25], [4, 4], id="equal bids share in proportion"),
        pytest.param([("A", "B", 75, 9), ("A", "B", 50, 4)], [75, 0], [4, 4], id="an exact fit pays the best loser"),
        pytest.param([("A", "B", 75, 9)], [75], [0], id="an exact fit with no loser is free"),
        pytest.param([("A", "B", 200, 9), ("B", "A", 20, -3)], [95, 20], [9, -9], id="a counterflow is paid"),
        pytest.param([("A", "B", 200, 9), ("B", "A", 20, -12)], [75, 0], [9, -9], id="unless it asks too much"),
    ],
)
def test_one_line(bids, awards, prices):
    assert outcome(LINE, *bids) == (awards, prices)


def test_awards_take_three_quarters_of_what_earlier_rights_leave():
    assert outcome(LINE, ("A", "B", 200, 9), fixed=60) == ([30], [9])


def test_a_paths_price_follows_its_use_of_the_limit():
    # A to B puts 2/3 on the limited side, and C to B 1/3: 45 = 30/3 + 52.5 × 2/3.
    triangle = grid(("A", "B", 0, 0.1, 60), ("A", "C", 0, 0.1, None), ("C", "B", 0, 0.1, None))
    assert outcome(triangle, ("A", "B", 90, 12), ("C", "B", 30, 7)) == ([52.5, 30], [12, 6])


def test_an_overload_is_bought_back_in_full_or_stops_the_auction():
    assert outcome(LINE, ("B", "A", 50, -3), fixed=112) == ([12], [-3])
    with pytest.raises(Unsolved, match="already breaks the limit of branch L0"):
        outcome(LINE, ("B", "A", 5, -3), fixed=112)


@pytest.mark.parametrize("seed", range(15))
def test_the_surplus_is_the_best_and_the_prices_support_it_in_any_order(seed):
    random = np.random.default_rng(seed)
    network = random_grid(random)
    bids = [
        (*random.choice(network.nodes, 2, False), random.integers(5, 60), random.integers(-2, 6)) for _ in range(25)
    ]
    awards, prices = map(np.array, outcome(network, *bids))

    given = bids_of(network, bids)
    flows = dense_shift_factors(network) @ given.paths.toarray()
    bounds = [(0, mw) for mw in given.mw]
    best = linprog(-given.prices, np.vstack([flows, -flows]), np.tile(network.upper * 0.75, 2), bounds=bounds)
    assert given.prices @ awards == pytest.approx(-best.fun, abs=1e-4)
    assert (np.abs(flows @ awards) <= network.upper * 0.75 + 1e-5).all()
    assert (prices <= given.prices)[awards > 0].all()
    assert (prices >= given.prices)[awards < given.mw].all()
    assert np.array(outcome(network, *bids[::-1]))[:, ::-1] == pytest.approx(np.array([awards, prices]), abs=1.1e-6)


@pytest.fixture(scope="module")
def sold(tmp_path_factory):
    """Legacy rights take 45 + 30 of the line's 100 MW. The 30 are in the deposit account from the third season."""
    folder = tmp_path_factory.mktemp("sold")
    feeds = BOTTLENECK | {"legacy_decisions": "contract_id,notified_on,decision\nCIL2,2017-05-05,decline"}
    return cleared(
        folder,
        carried=[allocated(folder, **feeds)],
        zone_factors="system,zone_id,node_id,weight\nSIN,MIXED,A,0.5\nSIN,MIXED,B1,0.5",
        dft_holdings="dft_id,account_id,system,origin_node_id,destination_node_id,block,mw,valid_from,valid_to\n"
        "OLD,Z,SIN,A,B,2,5,2017-01-01,2017-12-31",
        dft_bids=BIDS
        + """buy,X,SIN,2017,2,1,A,B,100,10.01,2016-11-20
        sell,Y,SIN,2017,2,1,B1,A1,5.25,-2,2016-11-20
        after_holding,X,SIN,2017,1,2,A,B,100,3,
        zone,X,SIN,2017,1,3,A,MIXED,100,3,
        first,X,SIN,2017,3,1,A,B,100,8,2016-11-20
        second,Y,SIN,2017,3,1,A,B,20,8,2017-06-01
        third,Z,SIN,2017,3,1,A,B,100,6,2017-06-15
        next_year,X,SIN,2018,1,1,A,NOWHERE,1,1,""".replace(" ", ""),
    )


def awards(db, *bid_ids):
    rows = lookup(db, "select bid_id, [awarded_mw, clearing_price]::double[] from dft_auction_awards")
    return [tuple(rows[bid_id]) for bid_id in bid_ids]


def test_legacy_rights_and_holdings_are_fixed_and_a_sale_makes_room(sold):
    assert awards(sold, "buy", "sell", "after_holding") == [(18.75 + 5.25, 10.01), (5.25, -10.01), (15, 3)]


@pytest.mark.parametrize(
    ("holdings", "changes"),
    [
        (["1,2017-02-10,2017-12-31"], {1: "2017-02-10"}),
        (["1,2016-06-01,2017-03-30"], {1: "2017-03-31"}),
        (["1,2017-01-01,2017-03-31"], {}),
        (["1,2017-01-01,2017-02-09", "1,2017-02-10,2017-03-31"], {}),
        (["2,2017-02-10,2017-12-31", "1,2017-05-10,2017-12-31"], {}),
    ],
    ids=["starts", "ends", "lasts", "changes hands", "not auctioned"],
)
def test_a_season_in_which_the_fixed_rights_change_is_named(tmp_path, holdings, changes):
    db = cleared(
        tmp_path,
        accounts=BOTTLENECK["accounts"],
        branches=BOTTLENECK["branches"],
        dft_holdings="dft_id,account_id,system,origin_node_id,destination_node_id,mw,block,valid_from,valid_to\n"
        + "\n".join(f"H{n},Z,SIN,A,B,5,{holding}" for n, holding in enumerate(holdings)),
        dft_bids=BIDS + "buy,X,SIN,2017,1,1,A,B,100,10,",
    )
    (rule,) = (rule for rule in suite("results", DFT_AUCTION) if rule.name == "fixed_rights_last_the_season")

    assert lookup(db, f"select season, changes_on from ({rule.rows})") == changes


def test_a_zone_is_tested_at_its_nodes_and_held_by_its_name(sold):
    assert awards(sold, "zone") == [(37.5, 3)]
    legs = "select side, node_id, valid_from, valid_to, mw from dft_auction_rights where dft_id = 'auction/zone'"
    span = ("2017-01-01", "2017-03-31")
    assert lookup(sold, legs) == {("origin", "A", *span): 37.5, ("destination", "MIXED", *span): 37.5}
    assert lookup(sold, "select node_id, price from dft_auction_prices where block = 3 and node_id < 'B1'") == {
        **dict.fromkeys(("A", "A1", "A2"), 0),
        "B": 6,
    }


def test_later_auctions_take_earlier_awards_as_fixed_and_the_deposit_sells_at_zero(sold):
    # 6.25 MW are left after the first auction, of which 4.6875 can be given. The second fills that share, and
    # leaves 1.5625, of which 1.171875 can be given.
    assert awards(sold, "first", "second", "third") == [(18.75, 8), (20, 0), (14.6875 + 1.171875, 6)]
    offers = (
        f"select held_on, bid_mw, clearing_price, awarded_mw from dft_auction_awards where account_id = '{DEPOSIT}'"
    )
    assert lookup(sold, offers) == {("2017-06-01", 30, 0): 15.3125, ("2017-06-15", 14.6875, -6): 14.6875}
    legs = f"select side, node_id, sum(mw) from dft_auction_rights where account_id = '{DEPOSIT}' group by all"
    assert lookup(sold, legs) == {("origin", "B2"): 30, ("destination", "A2"): 30}


def test_a_positive_price_is_paid_at_once_and_a_negative_one_day_by_day(sold):
    paid = "select operating_day, amount_mxn from dft_auction_payments where bid_id = "
    # 91 days of 4 hours, less the one that the clocks skip on 2 April.
    assert lookup(sold, paid + "'buy'") == {"2016-11-25": -87207.12}
    assert lookup(sold, paid + "'after_holding'") == {"2017-01-05": -15 * 360 * 3}
    credits = lookup(sold, paid + "'sell'")
    assert (len(credits), credits["2017-04-01"], credits["2017-04-02"]) == (91, 210.21, 157.66)


def test_the_residual_goes_back_over_the_days_of_the_rights(sold):
    days = lookup(sold, "select operating_day, residual_mxn from dft_auction_residuals")
    assert (days["2017-04-01"], days["2017-04-02"]) == (750.75, 563.06)
    assert (min(days), max(days)) == ("2017-01-01", "2017-09-30")
    total = "(select sum(amount_mxn) from dft_auction_payments) + (select sum(residual_mxn) from dft_auction_residuals)"
    assert sold.sql(f"select {total}").fetchall() == [(0,)]


def test_the_suite_catches_a_wrong_auction(sold):
    sold.begin()
    sold.execute("""
        update dft_auction_awards set awarded_mw = 101, clearing_price = 11 where bid_id = 'buy';
        update dft_auction_flows set flow_mw = flow_mw + 0.01;
        update dft_auction_rights set mw = 1 where node_id = 'MIXED';
        delete from dft_auction_residuals where operating_day = '2017-04-01'""")
    found = set(offenders(sold, "results", DFT_AUCTION))
    sold.rollback()
    assert found == {
        "every_bid_has_its_award",
        "prices_agree_with_the_awards",
        "awards_keep_the_limits",
        "a_priced_limit_is_reached",
        "dft_auction_rights_are_balanced",
        "the_auction_adds_up_to_zero",
    }


def test_an_unknown_node_in_a_bid_is_named(tmp_path):
    network = {name: BOTTLENECK[name] for name in ("accounts", "branches")}
    with pytest.raises(BadData, match=r"dft_bids\.csv, line 2, column destination_node_id, value 'Q': Unknown node"):
        cleared(tmp_path, **network, dft_bids=BIDS + "b,X,SIN,2017,1,1,A,Q,1,1,")


def test_an_allocation_that_gave_nothing_leaves_the_whole_share_for_sale(tmp_path):
    loads_only = "contract_id,site_id,side,node_id,mw\nCIL1,B1,load,B1,90\nCIL2,B2,load,B2,60"
    legacy = allocated(tmp_path, **{**BOTTLENECK, "legacy_usage": loads_only})
    db = cleared(tmp_path, carried=[legacy], dft_bids=BIDS + "b,X,SIN,2017,1,1,A,B,200,5,")
    assert awards(db, "b") == [(75, 5)]


def test_faults_in_bids_and_projects_are_each_found(tmp_path):
    db = loaded(
        tmp_path,
        pipeline=DFT_AUCTION,
        **BOTTLENECK,
        settings='dft.intermediation_account = "GI"',
        dft_bids=BIDS + f"b,GI,SIN,2017,2,1,A,A,1,1,{date(2017, 4, 1)}",
        dft_expansions="project_id,system,in_service_on,origin_node_id,destination_node_id,attributable_percent\n"
        "P,SIN,2017-03-01,A,B,100",
        dft_funders="project_id,account_id,percent\nP,X,60",
    )
    assert set(offenders(db, "ingest", DFT_AUCTION)) == {
        "a_bid_comes_before_its_season",
        "a_bid_joins_two_nodes",
        "the_intermediary_does_not_bid",
        "an_expansion_is_paid_in_full",
        "an_expansion_has_its_own_branches",
        "legacy_rights_come_first",
    }
