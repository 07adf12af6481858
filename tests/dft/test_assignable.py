"""Assignable rights, from history and from given means (Base 13.2.3, 13.2.4)."""

from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import pytest

from cuadre.errors import BadData
from tests.dft.quick import BOTTLENECK, loaded, lookup, modelled, offenders

MEXICO_CITY = ZoneInfo("America/Mexico_City")
FIRST, LAST = date(2012, 8, 12), date(2014, 8, 11)


@cache
def clock_hours(day):
    """The wall clock at the start of each elapsed hour."""
    start, end = (datetime.combine(day + timedelta(n), time(), MEXICO_CITY).astimezone(UTC) for n in (0, 1))
    return [
        (start + timedelta(hours=n)).astimezone(MEXICO_CITY).hour for n in range((end - start) // timedelta(hours=1))
    ]


def hours(first=FIRST, last=LAST):
    days = (first + timedelta(n) for n in range((last - first).days + 1))
    return [(day, number, clock) for day in days for number, clock in enumerate(clock_hours(day), 1)]


def history(site, mwh, first=FIRST, last=LAST):
    return "".join(f"{site},{day},{number},{mwh(day, clock)}\n" for day, number, clock in hours(first, last))


def shaped(day, clock):
    """10 for each season and 1 for each block, and 999 outside the window."""
    return 10 * ((day.month + 2) // 3) + clock // 4 + 1 if FIRST <= day <= LAST else 999


def wind(day, _):
    return 999 if day < date(2004, 8, 12) else 30 if day < FIRST else 10


@pytest.fixture(scope="module")
def from_history(tmp_path_factory):
    return modelled(
        tmp_path_factory.mktemp("history"),
        accounts=BOTTLENECK["accounts"],
        legacy_contracts="""
            contract_id,kind,system,account_id,energy_bank,valid_from
            C,CIL,SIN,X,,
            BANK,CIL,SIN,X,true,
            LATE,CIL,SIN,X,,2013-08-12
            S,SSB,SIN,X,,""",
        legacy_sites="""
            site_id,contract_id,kind,node_id,renewable,operating_since,designated_mw
            STEAM,C,plant,A,,,
            NEW,C,plant,A,,,
            IMPORT,C,import,A,,,
            EXPORT,C,export,B,,,
            SHARED,C,load,B,,,30
            SHARED,S,load,B,,,10
            GAPPY,C,load,B,,,
            WIND,BANK,plant,A,true,1999-01-01,
            NIGHT,BANK,load,B,,,
            SUN,S,plant,A,true,2011-03-01,
            JOINED,LATE,plant,A,,,""",
        legacy_estimates="site_id,block,mw\nNEW,,7\nNEW,2,8\nSTEAM,,555",
        legacy_history="site_id,operating_day,hour,mwh\n"
        + history("STEAM", shaped, FIRST - timedelta(3), LAST + timedelta(3))
        + history("NEW", lambda *_: 500, date(2014, 7, 1))
        + history("IMPORT", lambda *_: 3)
        + history("EXPORT", lambda *_: 50, LAST)
        + history("SHARED", lambda *_: 20)
        + history("GAPPY", lambda *_: 6, FIRST, date(2013, 1, 9))
        + history("GAPPY", lambda *_: 6, date(2013, 1, 20))
        + history("WIND", wind, date(2004, 8, 1))
        + history("NIGHT", lambda _, clock: 24 * (clock == 23))
        + history("SUN", lambda day, _: 999 if day < date(2011, 8, 12) else 40 if day < FIRST else 10, date(2011, 7, 1))
        + history("JOINED", lambda day, _: 9 if day >= date(2013, 8, 12) else 999),
    )


def means(db, site, column="mean_mw", contract="%"):
    rows = f"fct_period_means where site_id = '{site}' and contract_id like '{contract}'"
    return lookup(db, f"select season, block, {column} from {rows}")


def test_means_are_by_season_and_wall_clock_block_within_the_window(from_history):
    assert means(from_history, "STEAM") == {(s, b): 10 * s + b for s in range(1, 5) for b in range(1, 7)}
    # Two springs lose an hour, and two autumns gain one.
    counted = means(from_history, "STEAM", "history_hours")
    assert (counted[2, 1], counted[2, 2], counted[4, 1]) == (182 * 4 - 2, 182 * 4, 184 * 4 + 2)


def test_renewables_take_up_to_ten_whole_years(from_history):
    # From January to March there are 722 days in 2005 to 2012, 91 in 2012, and 180 in 2013 and 2014.
    assert means(from_history, "WIND")[1, 3] == pytest.approx((722 * 30 + 180 * 10) / 902, abs=1e-6)
    assert means(from_history, "SUN")[1, 3] == pytest.approx((91 * 40 + 180 * 10) / 271, abs=1e-6)
    assert means(from_history, "SUN")[3, 3] == pytest.approx((92 * 40 + 184 * 10) / 276, abs=1e-6)


def test_a_plant_with_a_short_history_takes_its_permits_estimate(from_history):
    assert (means(from_history, "NEW")[3, 1], means(from_history, "NEW")[3, 2]) == (7, 8)
    assert set(means(from_history, "NEW", "basis").values()) == {"estimate"}


def test_generation_counts_only_while_its_contract_was_in_force(from_history):
    assert set(means(from_history, "JOINED").values()) == {9}


def test_a_shared_load_is_split_by_designated_demand(from_history):
    assert [means(from_history, "SHARED", contract=name)[1, 1] for name in "CS"] == [15, 5]


def test_a_gap_is_not_a_zero_and_raises_a_warning(from_history):
    assert (means(from_history, "GAPPY")[1, 1], means(from_history, "GAPPY", "missing_hours")[1, 1]) == (6, 40)
    assert list(offenders(from_history, "models")) == ["history_has_no_gaps"]


def test_imports_count_and_exports_do_not(from_history):
    first = "from fct_assignable_rights where contract_id = 'C' and season = 1 and block = 1"
    totals = from_history.sql(f"select generation_mw, load_mw, assignable_mw {first}").fetchall()
    assert totals == [(11 + 7 + 3, 15 + 6, 21)]


def test_an_energy_bank_gives_a_load_the_shape_of_two_years_of_generation(from_history):
    # 24 MWh a day, against a generation that was flat in 2012 to 2014.
    assert set(means(from_history, "NIGHT").values()) == {1}


@pytest.fixture(scope="module")
def from_means(tmp_path_factory):
    return modelled(
        tmp_path_factory.mktemp("means"),
        ("SIN-2017", "SIN-2018"),
        accounts=BOTTLENECK["accounts"],
        legacy_contracts="""
            contract_id,kind,system,account_id,energy_bank,valid_from,valid_to
            S1,SSB,SIN,X,,,
            S2,SSB,SIN,X,,,
            ENDS,CIL,SIN,X,,,2017-04-01
            BANK,CIL,SIN,X,true,,
            TOO_NEW,CIL,SIN,X,,2015-01-01,
            ELSEWHERE,CIL,BCS,X,,,""",
        zone_factors="system,zone_id,node_id,weight,block\nSIN,Z,B1,0.25,\nSIN,Z,B2,0.75,\nSIN,Z,B1,1,6",
        legacy_usage="""
            contract_id,site_id,side,node_id,season,block,mw,valid_to
            S1,G1,generation,A1,,,100,
            S1,G2,generation,A2,,,200,2017-12-31
            S1,L1,load,Z,,,100,
            S2,G3,generation,A,,,20,
            S2,L2,load,B,,,300,
            ENDS,G,generation,A,,,10,
            ENDS,G,generation,A,1,,4,
            ENDS,G,generation,A,1,2,3,
            ENDS,L,load,B,,,9,
            BANK,G,generation,A,,3,60,
            BANK,L,load,B,,3,10,
            BANK,L,load,B,,5,20,
            TOO_NEW,G,generation,A,,,1,
            TOO_NEW,L,load,B,,,1,
            ELSEWHERE,G,generation,Q,,,1,""",
    )


def assignable(db, contract):
    rows = f"fct_assignable_rights where contract_id = '{contract}'"
    return lookup(db, f"select year, season, block, assignable_mw from {rows}")


def test_suppliers_share_the_lesser_of_their_joint_totals_by_load(from_means):
    assert (assignable(from_means, "S1")[2017, 4, 1], assignable(from_means, "S2")[2017, 4, 1]) == (80, 240)
    assert (assignable(from_means, "S1")[2018, 1, 1], assignable(from_means, "S2")[2018, 1, 1]) == (30, 90)


def test_a_suppliers_vectors_are_its_own_plants_and_its_zones_nodes(from_means):
    rows = "fct_assignable_vectors where contract_id = 'S1' and year = 2017 and season = 1 and block in (1, 6)"
    assert lookup(from_means, f"select block, node_id, assignable_mw from {rows}") == {
        **{(block, node): mw for block in (1, 6) for node, mw in (("A1", 26.666667), ("A2", 53.333333))},
        (1, "B1"): 20,
        (1, "B2"): 60,
        (6, "B1"): 80,
    }


def test_a_contract_counts_if_in_force_on_the_seasons_first_day(from_means):
    ends = assignable(from_means, "ENDS")
    assert {period[:2] for period in ends} == {(2017, 1), (2017, 2)}
    assert (ends[2017, 1, 1], ends[2017, 1, 2], ends[2017, 2, 1]) == (4, 3, 9)
    assert assignable(from_means, "TOO_NEW") == assignable(from_means, "ELSEWHERE") == {}


def test_an_energy_bank_applies_to_given_means(from_means):
    assert [assignable(from_means, "BANK")[2017, 2, block] for block in (3, 5)] == [30, 0]


def test_faults_across_the_feeds_are_each_found(tmp_path):
    db = loaded(
        tmp_path,
        accounts=BOTTLENECK["accounts"],
        branches=BOTTLENECK["branches"],
        settings='dft.intermediation_account = "NOBODY"',
        legacy_contracts="""
            contract_id,kind,system,account_id,valid_from
            C,CIL,SIN,X,
            S,SSB,SIN,X,
            EMPTY,CIL,SIN,X,2015-01-01""",
        legacy_usage="contract_id,site_id,side,node_id,season,block,mw\nC,L,load,B,1,,5\nC,L,load,B,,2,6",
        legacy_sites="site_id,contract_id,kind,node_id\nL,C,load,B\nL,S,load,B1",
        legacy_history="site_id,operating_day,hour,mwh\nL,2013-04-07,24,1\nWHO,2013-01-01,1,1",
        legacy_estimates="site_id,season,block,mw\nWHO,1,,1\nWHO,,1,1",
        zone_factors="system,zone_id,node_id,weight\nSIN,A,B,0.9",
        legacy_decisions="""
            contract_id,notified_on,decision,percent,site_id
            S,2017-01-01,accept,,
            C,2017-01-01,reject,50,
            C,2017-01-02,accept,,WHO
            C,2017-01-03,accept,,""",
        legacy_load_changes="""
            contract_id,site_id,change,valid_from,season,block
            C,L,added,2017-01-01,1,
            C,L,added,2017-01-01,,1
            C,WHO,withdrawn,2017-06-01,,""",
    )
    assert set(offenders(db, "ingest")) == {
        *(f"legacy_{feed}_periods_are_unambiguous" for feed in ("usage", "estimates", "load_changes")),
        *(f"legacy_{feed}_site_id_is_known" for feed in ("history", "estimates")),
        "a_site_has_one_source_of_means",
        "a_shared_site_has_its_designated_demand",
        "a_shared_site_is_one_thing",
        "history_hours_exist",
        "a_contract_has_sites",
        "a_cil_predates_the_law",
        "only_a_cil_converts",
        "only_a_conversion_is_partial",
        "a_moved_load_is_in_its_contract",
        "a_changed_load_has_its_mean",
        "a_load_leaves_or_joins_once",
        "a_converted_contract_keeps_its_loads",
        "a_zone_is_not_a_node",
        "a_zone_adds_up_to_one",
        "the_intermediation_account_is_known",
    }


def test_a_site_with_nothing_to_go_on_stops_the_run(tmp_path):
    with pytest.raises(BadData) as raised:
        modelled(
            tmp_path,
            **BOTTLENECK,
            legacy_sites="site_id,contract_id,kind,node_id\nNEW,CIL1,plant,A\nL,CIL1,load,Z",
            legacy_history="site_id,operating_day,hour,mwh\n" + history("NEW", lambda *_: 5, date(2014, 8, 1)),
            legacy_estimates="site_id,mw\nL,1",
            zone_factors="system,zone_id,node_id,weight,block\nSIN,Z,B,1,1",
        )
    assert "line 2, column site_id, value 'NEW': NEW has no history that covers its period" in str(raised.value)
    assert "line 3, column node_id, value 'Z': Zone Z has no factors for block 2" in str(raised.value)
