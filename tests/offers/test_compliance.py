"""Findings on limits, withheld capacity, status, dispatch order and capacity tests."""

from datetime import date

import pytest

from tests import quick
from tests.offers.homes import Feeds, rows_of

DAY = date(2017, 6, 1)


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    feeds = Feeds(DAY)
    add, unit, offer = feeds.add, feeds.unit, feeds.offer

    def instruct(name, time, mode="MANUAL", **mw):
        for account, value in mw.items():
            add("instructions", resource_id=name, account_id=account, issued_at=f"{DAY} {time}", mw=value, mode=mode)

    def licence(name, starts, ends, mw):
        add("licences", resource_id=name, starts_at=f"{DAY} {starts}", ends_at=f"{DAY} {ends}", available_mw=mw)

    unit("LIMITS", min_mw=50)
    offer("LIMITS", 1, emergency_min_mw=40, min_mw=50, max_mw=300, emergency_max_mw=320, up_to_mw=320)
    offer("LIMITS", 2, emergency_min_mw=60, min_mw=50)
    offer("LIMITS", 3, min_mw=310, max_mw=300)
    offer("LIMITS", 4, max_mw=300, emergency_max_mw=290)
    offer("LIMITS", 5, emergency_max_mw=320)
    offer("LIMITS", 6, up_to_mw=301)
    offer("LIMITS", 7, min_mw=49)

    unit("SHY")
    licence("SHY", "03:30", "05:00", 200)
    for hour, row in enumerate(
        ({}, {"up_to_mw": 250}, {"status": "unavailable"}, {"max_mw": 200}, {"max_mw": 150}), start=1
    ):
        offer("SHY", hour, **row)
    offer("SHY", 1, market="MTR", max_mw=280)
    unit("WINDY", source="renewable")
    unit("DAM", {"technology": "hydro"}, source="renewable")
    unit("SHARED", shares={"PIE": 200, "LIE": 100})
    licence("SHARED", "00:00", "01:00", 230)
    offer("SHARED", account_id="PIE", up_to_mw=200)
    offer("SHARED", account_id="LIE", up_to_mw=20)

    unit("BANNED", {"must_run_forbidden": "true"})
    unit("FREE")
    for name in ("BANNED", "FREE"):
        offer(name, 1, status="must_run")
        offer(name, 2)
    unit("FARM", shares={"CIL": 90, "LIE": 30}, source="renewable")
    for account in ("CIL", "LIE"):
        offer("FARM", 1, account_id=account, up_to_mw=10, status="must_run")
        offer("FARM", 2, account_id=account, up_to_mw=10)
    unit("FIXED", shares={"A": 200, "B": 100})
    add("exemptions", resource_id="FIXED", account_id="B", exemption="fixed_programme")
    offer("FIXED", account_id="A", status="must_run", up_to_mw=200, min_mw=200, max_mw=200)
    offer("FIXED", account_id="B", status="must_run", up_to_mw=60, min_mw=60, max_mw=60)
    unit("LEGACY")
    add("exemptions", resource_id="LEGACY", exemption="legacy_contract")
    offer("LEGACY", status="must_run", up_to_mw=10, price=99999)

    unit("ORDER", shares={"PIE": 150, "CIL": 100, "LIE": 50})
    instruct("ORDER", "00:00", PIE=80, CIL=100, LIE=10)
    instruct("ORDER", "01:00", PIE=0, CIL=100, LIE=0)
    instruct("ORDER", "02:00", PIE=80, CIL=100, LIE=10)
    instruct("ORDER", "02:30", CIL=99)
    instruct("ORDER", "03:00", PIE=0, CIL=0, LIE=0)
    for name, source in (("CONVENTIONAL", "conventional"), ("COGENERATION", "efficient_cogeneration")):
        unit(name, shares={"CIL": 100, "LIE": 50}, source=source)
        for hour, account, mwh in ((1, "CIL", 100), (1, "LIE", 5), (2, "CIL", 60), (2, "LIE", 5), (3, "LIE", 5)):
            add("schedules", hour=hour, market="MDA", resource_id=name, account_id=account, mwh=mwh)
    unit("UNSEEN", shares={"B": 200, "A": 100})
    instruct("UNSEEN", "00:00", A=50)
    add("schedules", hour=1, market="MDA", resource_id="UNSEEN", account_id="A", mwh=50)

    for name, kwh in (("FAILS", 240000), ("PASSES", 300000), ("UNREAD", None)):
        unit(name, shares={"PIE": 150, "CIL": 100, "LIE": 50})
        add("meters", meter_id=name, resource_id=name, role="main", minutes=60)
        instruct(name, "09:00", "PVC", PIE=150)
        instruct(name, "11:00", PIE=150)
        for time, read in (("10:00", 100000), ("11:00", kwh), ("12:00", 300000)) if kwh else ():
            add("measurements", meter_id=name, interval_end=f"{DAY} {time}", delivered_kwh=read, received_kwh=0)
    home = feeds.write(tmp_path_factory.mktemp("compliance"), 'participants = ["A", "PIE", "CIL", "LIE"]')
    return quick.settled(home, DAY)


def found(db, unit, where="true"):
    return rows_of(db, "compliance_findings", unit, "hour, market, account_id, finding, found_mw, required_mw", where)


NOT_WITHHELD = "finding <> 'capacity_withheld'"


def test_limits(db):
    assert found(db, "LIMITS", "hour <= 7") == [
        "2 MDA A limits_out_of_order 50 60",
        "3 MDA A limits_out_of_order 300 310",
        "4 MDA A limits_out_of_order 290 300",
        "5 MDA A curve_too_short 300 320",
        "6 MDA A above_capacity 301 300",
        "7 MDA A minimum_below_registered 49 50",
    ]


def test_capacity_is_withheld_unless_a_licence_covers_it(db):
    assert found(db, "SHY", "hour <= 6") == [
        "1 MTR A capacity_withheld 280 300",
        "2 MDA A capacity_withheld 250 300",
        "3 MDA A capacity_withheld 0 300",
        "5 MDA A capacity_withheld 150 200",
        "6 MDA A capacity_withheld 0 300",
    ]
    assert found(db, "SHARED", "hour = 1") == ["1 MDA LIE capacity_withheld 20 30"]
    reason = rows_of(db, "compliance_findings", "SHY", "reason", "hour = 5")
    assert reason == ["It offers 150 MW, and licences leave it 200 MW"]


def test_silence_is_withholding_but_not_of_the_wind_a_cil_or_a_co_owner(db):
    assert len(found(db, "DAM")) == 24
    assert found(db, "WINDY") == found(db, "LEGACY") == found(db, "UNSEEN", "account_id = 'B'") == []
    assert rows_of(db, "offer_checks", "LEGACY", "verdict") == ["not_screened"]


def test_must_run_where_it_is_forbidden(db):
    assert found(db, "BANNED", NOT_WITHHELD) == ["1 MDA A must_run_forbidden - -"]
    assert found(db, "FREE", NOT_WITHHELD) == []


def test_who_must_and_who_may_offer_a_fixed_programme(db):
    assert found(db, "FARM") == ["2 MDA CIL fixed_programme_required - -", "2 MDA LIE fixed_programme_required - -"]
    assert found(db, "FIXED", "hour = 1") == ["1 MDA A fixed_programme_not_allowed - -"]


def test_instructions_follow_the_dispatch_order(db):
    assert found(db, "ORDER", NOT_WITHHELD) == [
        "2 MTR CIL principal_not_dispatched 0 -",
        "3 MTR LIE cil_not_fully_dispatched 99 100",
    ]


def test_only_a_conventional_cil_principal_must_be_full_first(db):
    assert found(db, "CONVENTIONAL", NOT_WITHHELD) == [
        "2 MDA LIE cil_not_fully_dispatched 60 100",
        "3 MDA LIE cil_not_fully_dispatched 0 100",
    ]
    assert found(db, "COGENERATION") == ["3 MDA LIE principal_not_dispatched 0 -"]


def test_a_co_owners_unknown_dispatch_is_not_taken_as_zero(db):
    assert found(db, "UNSEEN", NOT_WITHHELD) == []


def test_a_short_capacity_test_cuts_the_last_contract_first(db):
    expected = ["10 MTR CIL capacity_test_short 90 100", "10 MTR LIE capacity_test_short 0 50"]
    assert found(db, "FAILS", NOT_WITHHELD) == expected
    assert found(db, "PASSES", NOT_WITHHELD) == found(db, "UNREAD", NOT_WITHHELD) == []
