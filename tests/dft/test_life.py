"""Who holds legacy rights after the allocation (Base 13.2.2, 13.2.6; DFT chapters 4 and 6)."""

import numpy as np
import pytest

from cuadre.dft.holding import Holding
from cuadre.dft.right import Right
from cuadre.errors import BadData
from cuadre.settlement.accounts import DFT_DEPOSIT as DEPOSIT
from tests.dft.quick import BOTTLENECK, allocated, lookup


def held(db, day, where="true", by="account_id", side="destination"):
    rows = f"dft_rights where block = 1 and side = '{side}' and '{day}' between valid_from and valid_to and {where}"
    return lookup(db, f"select {by}, sum(mw) from {rows} group by all")


@pytest.fixture(scope="module")
def decided(tmp_path_factory):
    return allocated(
        tmp_path_factory.mktemp("decided"),
        ("SIN-2016", "SIN-2017"),
        settings='[dft]\nintermediation_account = "GI"\nstarts_on = "2016-10-15"',
        accounts=BOTTLENECK["accounts"],
        branches=BOTTLENECK["branches"].replace("100", "1000"),
        legacy_contracts="""
            contract_id,kind,system,account_id,valid_to
            CIL1,CIL,SIN,CIL1,
            CIL2,CIL,SIN,CIL2,2017-11-10
            SSB,SSB,SIN,Z,""",
        legacy_usage="""
            contract_id,site_id,side,node_id,mw,valid_to
            CIL1,G,generation,A1,100,
            CIL1,L1,load,B1,80,
            CIL1,L2,load,B2,20,
            CIL2,G,generation,A2,60,
            CIL2,L,load,B2,60,
            SSB,OLD,generation,A1,50,2017-02-14
            SSB,G,generation,A2,150,
            SSB,L,load,B,200,""",
        legacy_decisions="""
            contract_id,notified_on,decision,account_id,percent,site_id
            CIL1,2016-12-31,accept,X,,L2
            CIL1,2017-02-01,decline,,30,
            CIL1,2017-05-20,accept,,,
            CIL1,2017-07-20,reject,X,,
            CIL1,2017-09-20,revert,,,
            CIL2,2017-01-10,decline,,,
            SSB,2017-10-05,reject,,,""",
        legacy_load_changes="contract_id,site_id,change,valid_from\nCIL1,L1,withdrawn,2017-11-02",
    )


def test_nothing_is_held_before_the_day_set_for_2016(decided):
    assert held(decided, "2016-10-14") == {}
    assert held(decided, "2016-10-15") == {"GI": 160, "Z": 200}


@pytest.mark.parametrize(
    ("day", "expected"),
    [
        ("2016-12-31", {"GI": 100}),
        ("2017-02-28", {"GI": 80, "X": 20}),
        ("2017-03-01", {"GI": 50, "X": 20, DEPOSIT: 30}),
        ("2017-06-01", {"CIL1": 50, "X": 20, DEPOSIT: 30}),
        ("2017-08-01", {"CIL1": 50, DEPOSIT: 50}),
        ("2017-11-30", {"GI": 50, DEPOSIT: 50}),
    ],
)
def test_each_decision_takes_effect_in_the_month_after_its_notice(decided, day, expected):
    assert held(decided, day, "contract_id = 'CIL1'") == expected


def test_a_percentage_keeps_the_contracts_nodes(decided):
    assert held(decided, "2017-01-01", "account_id = 'X'", by="node_id") == {"B1": 16, "B2": 4}


def test_a_withdrawal_leaves_rejected_rights_alone(decided):
    assert held(decided, "2017-12-01", "contract_id = 'CIL1'") == {"GI": 10, DEPOSIT: 50}
    assert held(decided, "2017-12-01", "dft_id = 'legacy/recalculated/2017-12'") == {DEPOSIT: 40}


def test_the_deposit_says_who_rejected_and_loses_what_expires(decided):
    rejected = "rejected_by is not null"
    assert held(decided, "2017-11-10", rejected, by="rejected_by") == {"CIL1": 30, "X": 20, "CIL2": 60, "Z": 150}
    assert held(decided, "2017-11-11", rejected, by="rejected_by") == {"CIL1": 30, "X": 20, "Z": 150}


def test_a_plant_takes_its_rights_along_on_its_last_day(decided):
    assert held(decided, "2017-02-14", "account_id = 'Z'", "node_id", "origin") == {"A1": 50, "A2": 150}
    assert held(decided, "2017-02-15", "account_id = 'Z'", "node_id", "origin") == {"A2": 150}
    assert held(decided, "2017-02-15", "account_id = 'Z'") == {"Z": 150}


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    """DFT 6.3.1: 490 feasible of 500, on a line of 490."""
    return allocated(
        tmp_path_factory.mktemp("recalculated"),
        settings="dft.capacity_share = 1",
        accounts=BOTTLENECK["accounts"],
        branches=BOTTLENECK["branches"].replace("100", "490")
        + "\n        SIN,L5,C,D,0,0.1,\n        SIN,L6,D,B,0,0.1,",
        legacy_contracts="contract_id,kind,system,account_id\nC1,CIL,SIN,X\nC2,CIL,SIN,Y",
        legacy_usage="""
            contract_id,site_id,side,node_id,mw
            C1,G1,generation,A1,450
            C1,G2,generation,A2,150
            C1,MILL,load,B1,120
            C1,REST,load,B2,380
            C2,G,generation,C,60
            C2,L,load,D,10""",
        legacy_load_changes="""
            contract_id,site_id,change,valid_from,node_id,mw
            C1,MILL,withdrawn,2017-02-01,,
            C1,MINE,added,2017-05-01,B1,200
            C2,MILL,added,2017-08-01,,
            C1,MINE,withdrawn,2017-11-01,,""",
    )


def test_the_manuals_withdrawal(recalculated):
    assert held(recalculated, "2017-01-31") == {"X": 490, "Y": 10}
    assert held(recalculated, "2017-02-01") == {"X": 372.4, "Y": 10, DEPOSIT: 117.6}
    assert held(recalculated, "2017-02-01", "account_id = 'X'", "node_id", "origin") == {"A1": 279.3, "A2": 93.1}


def test_an_added_load_gets_the_room_that_earlier_rights_leave(recalculated):
    assert held(recalculated, "2017-05-01", "account_id = 'X'", "node_id") == {"B1": 117.6, "B2": 372.4}
    # The deposit account takes the reverse of what was created.
    assert held(recalculated, "2017-05-01", "dft_id like '%2017-05'", "node_id") == {"A1": 88.2, "A2": 29.4}


def test_an_added_load_earns_no_more_than_its_contracts_generation(recalculated):
    assert held(recalculated, "2017-08-01", "account_id = 'Y'", "node_id") == {"D": 10, "B1": 50}


def test_each_recalculation_is_published(recalculated):
    rows = "select month, contract_id, change, mean_mw, assignable_mw, mw from dft_recalculations where season = 4"
    assert lookup(recalculated, f"{rows} and block = 1") == {
        ("2017-02-01", "C1", "withdrawn", 120, None): 117.6,
        ("2017-05-01", "C1", "added", 200, 200): 117.6,
        ("2017-08-01", "C2", "added", 120, 50): 50,
        ("2017-11-01", "C1", "withdrawn", 200, None): 117.6,
    }


def holding(feasible=(10, 0), assignable=(10, 0)):
    whole = Right(np.array([0.0, sum(feasible)]), np.array(feasible, dtype=float))
    return Holding("C", "X", "GI", whole, np.array(assignable, dtype=float), whole.origin, whole.destination, 1, {})


def test_a_withdrawal_uses_its_own_nodes_ratio_and_takes_no_more_than_is_there():
    assert holding((50, 100), (100, 100)).withdraw(None, np.array([40.0, 0])) == pytest.approx(20)
    assert holding((50, 100), (100, 100)).withdraw(None, np.array([400.0, 0])) == pytest.approx(50)


@pytest.mark.parametrize(
    ("decisions", "message"),
    [
        ([("reject", None)], "the Generador de Intermediación cannot give them up"),
        ([("decline", None), ("accept", None)], "0% of the rights of C is left to convert, and a rejection is final"),
        ([("accept", None), ("reject", None), ("revert", None), ("accept", None)], "a rejection is final"),
        ([("accept", 70), ("decline", 40)], "30% of the rights"),
    ],
)
def test_an_impossible_decision_is_refused(decisions, message):
    rights = holding()
    *earlier, last = (
        {"decision": decision, "percent": percent, "account_id": None, "notified_on": day}
        for day, (decision, percent) in enumerate(decisions)
    )
    for row in earlier:
        rights.decide(row, None)
    with pytest.raises(BadData, match=message):
        rights.decide(last, None)
