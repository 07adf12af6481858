"""Each expectation on offers fails on the fault that it is for."""

from datetime import date

import pytest

from tests import quick
from tests.offers.homes import CURVE, Feeds

DAY = date(2018, 6, 1)


@pytest.fixture(scope="module")
def ingest_findings(tmp_path_factory):
    feeds = Feeds(DAY)
    feeds.unit("U", CURVE | {"technology": "warp drive", "emergency_max_mw": 299})
    feeds.offer("U", status="must_run", start_cost=5)
    feeds.offer("U", segment=2)
    feeds.offer("U", segment=3, status="economic", start_cost=5)
    feeds.add("fuel_prices", fuel_id="MIX", price=70)
    feeds.add("fuel_blends", blend_id="MIX", fuel_id="GAS", percent=99)
    feeds.add("tariffs", tariff="operator", kind="load", resource_id="U", price=1)
    feeds.add("exemptions", resource_id="U", account_id="B", exemption="reference_prices")
    return quick.findings(quick.ingested(feeds.write(tmp_path_factory.mktemp("faults")), DAY), "ingest")


@pytest.mark.parametrize(
    ("rule", "stops", "place", "words"),
    [
        ("an_offers_rows_agree", True, "offers.csv, line 4", "hour 1 of 2018-06-01 differ in status"),
        ("a_blend_adds_up_to_100", True, "fuel_blends.csv, line 2", "add up to 99%"),
        ("a_blend_is_not_also_a_fuel", True, "fuel_blends.csv, line 2", "a price of its own"),
        ("a_resources_tariff_is_of_its_kind", True, "tariffs.csv, line 2", "would never apply"),
        ("exemptions_name_a_holder", False, "exemptions.csv, line 2", "B has no part in U"),
        ("registered_limits_are_in_order", False, "unit_parameters.csv, line 2", "range of 0 to 300 MW"),
        ("technologies_are_known", False, "unit_parameters.csv, line 2", "warp drive"),
    ],
)
def test_a_fault_in_the_feeds_is_placed(ingest_findings, rule, stops, place, words):
    (problem,) = ingest_findings[rule].problems
    assert place in str(problem)
    assert words in str(problem)
    assert ingest_findings[rule].rule.is_warning != stops


def test_findings_warn_and_a_wrong_result_stops_the_run(tmp_path):
    feeds = Feeds(DAY)
    feeds.unit("U", CURVE)
    feeds.add("fuel_prices", fuel_id="GAS", price=70)
    feeds.add("fuel_prices", operating_day="2017-12-01", fuel_id="GAS", price=90)
    feeds.add("auxiliary_energy", resource_id="U", hot_start_mwh=1, warm_start_mwh=1, cold_start_mwh=1)
    feeds.price("2018-05-31", 1, 900)
    feeds.offer("U", price=700, start_cost=1)
    db = quick.settled(feeds.write(tmp_path, 'scope = "market"'), DAY)

    def failed(is_warning):
        return {name for name, found in quick.findings(db, "results").items() if found.rule.is_warning == is_warning}

    assert failed(is_warning=False) == set()
    assert failed(is_warning=True) >= {
        "offers_are_accepted",
        "offers_have_references",
        "offers_have_a_cap_and_floor",
        "a_cap_rests_on_the_whole_fleet",
        "references_include_both_tariffs",
        "a_mean_pml_has_30_days",
        "offers_and_dispatch_comply",
    }
    db.execute("""
        update offers_in_effect set basis = 'offer';
        update reference_prices set reference_price = 0;
        insert into offer_checks from offer_checks;
    """)
    assert failed(is_warning=False) == {
        "each_segment_has_one_verdict",
        "a_reference_has_a_price_or_says_what_is_missing",
        "no_rejected_price_stays_in_effect",
    }
