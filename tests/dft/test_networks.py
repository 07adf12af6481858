"""Which rows make a period's network, and what is refused before a solve."""

from datetime import date

import pytest

from cuadre.dft.networks import Networks
from cuadre.dft.periods import Period
from cuadre.errors import BadData
from tests.dft.quick import loaded

BRANCHES = "system,branch_id,from_node_id,to_node_id,r_pu,x_pu,limit_mw,season,block,in_service,valid_from\n"
LINE = BRANCHES + "SIN,L1,A,B,0,0.1,100,,,,\n"


def test_the_latest_row_wins_and_then_the_one_that_names_most(tmp_path):
    db = loaded(
        tmp_path,
        branches=LINE + "SIN,L1,A,B,0,0.1,80,3,,,\nSIN,L1,A,B,0,0.1,70,3,5,,\nSIN,L1,A,B,0,0.1,150,,,,2018-01-01\n"
        "SIN,L2,B,A,0,0.1,5,,,,\nSIN,L2,B,A,0,0.1,5,4,,false,\nBCS,L3,C,D,0,0.1,1,,,,",
        interfaces="system,interface_id,branch_id,coefficient\nSIN,I,L1,1\nSIN,I,L2,-1",
        interface_limits="system,interface_id,max_mw,block\nSIN,I,90,\nSIN,I,60,2",
        loop_flows="system,node_id,mw,season\nSIN,A,7,2\nSIN,B,-7,2",
    )
    networks = Networks(db)

    def of(season, block, *day):
        return networks.of(Period("SIN", 2020, season, block), *day)

    assert [of(*period).upper.tolist() for period in ((1, 1), (3, 1), (3, 5), (4, 2))] == [
        [100, 5, 90],
        [80, 5, 90],
        [70, 5, 90],
        [100, 60],
    ]
    assert of(3, 5, date(2020, 7, 1)).upper.tolist() == [150, 5, 90]
    assert (of(1, 1).members.toarray().tolist(), of(4, 1).members.toarray().tolist()) == ([[1, -1]], [[1]])
    assert (of(1, 1).loop_flows.tolist(), of(2, 1).loop_flows.tolist()) == ([0, 0], [7, -7])
    assert of(1, 1) is of(1, 3)


def test_every_fault_is_named_with_its_place(tmp_path):
    db = loaded(
        tmp_path,
        branches=LINE + "SIN,L2,B,C,0.1,0,,,,,\nSIN,L3,X,Y,0,0.1,,,,,\nSIN,L4,A,A,0,0.1,,,,,",
        interfaces="system,interface_id,branch_id,coefficient\nSIN,I,L9,1",
        interface_limits="system,interface_id,min_mw,max_mw\nSIN,I,5,-5\nSIN,J,,5",
        loop_flows="system,node_id,mw\nSIN,A,7\nSIN,Q,-6",
    )
    with pytest.raises(BadData) as raised:
        Networks(db).of(Period("SIN", 2017, 1, 1))

    for expected in (
        "branches.csv, line 3, column x_pu, value '0': Zero reactance: the flow on branch L2",
        "branches.csv, line 4: Island: nothing joins nodes X, Y to the rest of SIN",
        "branches.csv, line 5, column to_node_id, value 'A': Branch L4 starts and ends at one node",
        "interfaces.csv, line 2, column branch_id, value 'L9': Unknown branch",
        "interface_limits.csv, line 2, column min_mw, value '5': The lowest flow is above the highest",
        "interface_limits.csv, line 3, column interface_id, value 'J': Unknown interface",
        "loop_flows.csv, line 3, column node_id, value 'Q': Unknown node",
        "add up to 1 MW, not to 0",
    ):
        assert expected in str(raised.value)


@pytest.mark.parametrize(
    ("system", "message"), [("SIN", "line [34] both give L1 in season 2, block 3"), ("BCA", "No branch is in service")]
)
def test_an_ambiguous_or_absent_network_is_refused(tmp_path, system, message):
    db = loaded(tmp_path, branches=LINE + "SIN,L1,A,B,0,0.1,80,2,,,\nSIN,L1,A,B,0,0.1,70,,3,,")
    with pytest.raises(BadData, match=message):
        Networks(db).of(Period(system, 2017, 2, 3))
