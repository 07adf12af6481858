"""Rights earned by funding an expansion (Base 13.4)."""

import numpy as np
import pytest

from cuadre.dft.expansion import incremental
from cuadre.dft.network import Unsolved
from tests.dft.quick import BOTTLENECK, allocated, cleared, lookup

BIDS = "bid_id,account_id,system,year,season,block,origin_node_id,destination_node_id,mw,price\n"
FEEDS = {
    "accounts": BOTTLENECK["accounts"],
    # A second circuit doubles A to B. Later, a weak second circuit takes half the flow from B to C.
    "branches": """
        system,branch_id,from_node_id,to_node_id,r_pu,x_pu,limit_mw,valid_from
        SIN,AB,A,B,0,0.1,100,
        SIN,BC,B,C,0,0.1,100,
        SIN,AB2,A,B,0,0.1,100,2017-05-10
        SIN,BC2,B,C,0,0.1,10,2017-08-01
        SIN,NEW,N,B,0,0.1,40,2017-09-01""",
    "legacy_contracts": "contract_id,kind,system,account_id,valid_to\nCIL1,CIL,SIN,CIL1,2017-12-31",
    "legacy_usage": "contract_id,site_id,side,node_id,mw\nCIL1,G,generation,A,30\nCIL1,L,load,C,30",
    "dft_expansions": """
        project_id,system,in_service_on,origin_node_id,destination_node_id,attributable_percent,contract_id
        DOUBLE,SIN,2017-05-10,A,B,75,CIL1
        WEAK,SIN,2017-08-01,B,C,100,
        SPUR,SIN,2017-09-01,N,B,100,""",
    "dft_funders": "project_id,account_id,percent\nDOUBLE,X,60\nDOUBLE,Y,40\nWEAK,Z,100\nSPUR,Z,100",
    "dft_bids": BIDS + "before,X,SIN,2017,3,1,A,B,500,1\nafter,X,SIN,2018,3,2,A,B,500,1",
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    return cleared(folder, carried=[allocated(folder, **FEEDS)])


def test_capacity_before_and_after_each_project(built):
    figures = "[decremental_mw, before_mw, after_mw, legacy_mw, awarded_mw]::double[]"
    assert lookup(built, f"select project_id, {figures} from dft_expansion_awards where season = 1 and block = 1") == {
        "DOUBLE": [0, 70, 170, 30, 100 * 0.8 * 0.75 - 30],
        "WEAK": [10, 70, 0, 0, 0],
        "SPUR": [0, 0, 40, 0, 32],
    }


def test_funders_share_the_rights_for_30_years(built):
    rights = "dft_auction_rights where dft_id = 'expansion/DOUBLE' and block = 1 and side = 'origin'"
    days = "min(valid_from), max(valid_to), sum(valid_to - valid_from + 1)"
    assert lookup(built, f"select account_id, mw, {days} from {rights} group by all") == {
        ("X", 18, "2017-05-10", "2047-05-09"): 30 * 365 + 7,
        ("Y", 12, "2017-05-10", "2047-05-09"): 30 * 365 + 7,
    }


def test_funders_take_the_reverse_of_what_their_works_make_infeasible(built):
    rights = "dft_auction_rights where dft_id = 'expansion/WEAK/decremental' and valid_from = '2018-01-01'"
    assert lookup(built, f"select side, node_id, mw from {rights} and block = 1") == {
        ("origin", "C"): 10,
        ("destination", "A"): 10,
    }


def test_an_auction_does_not_sell_works_that_are_still_to_be_rewarded(built):
    assert lookup(built, "select bid_id, awarded_mw from dft_auction_awards") == {"before": 0.75 * 70}
    sold = (
        "select before_mw, after_mw from dft_expansion_awards where project_id = 'DOUBLE' and (season, block) = (3, 1)"
    )
    assert lookup(built, sold) == {17.5: 117.5}


def test_a_later_year_takes_the_funders_rights_as_fixed(built, tmp_path):
    later = cleared(tmp_path, "SIN-2018", carried=[built], **FEEDS)
    assert lookup(later, "select bid_id, awarded_mw from dft_auction_awards") == {"after": 0.75 * (200 - 30 + 10)}


def test_a_path_with_no_limit_earns_nothing_or_stops_the_run():
    assert incremental(np.inf, np.inf) == 0
    with pytest.raises(Unsolved, match="No limit bounds the path"):
        incremental(10, np.inf)
