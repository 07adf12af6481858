"""The rights that the funders of an expansion earn in one season and block (Base 13.4)."""

from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np

from cuadre.dft.expansion import decremental, headroom, incremental
from cuadre.dft.network_checks import Row
from cuadre.dft.periods import Period
from cuadre.dft.sale import Market, legs_of, path_legs

YEARS = 30
"""Base 13.4.6."""


def reward(market: Market, project: Row) -> list[Row]:
    """Adds the funders' rights to the market, and returns their legs for every year that they last."""
    day, period = project["in_service_on"], market.period
    before_mw = _spare_before(market, project)
    places = market.places(day)
    network, earlier = places.network, places.right(market.held)
    background = market.background(network, earlier)
    undone = decremental(network, background, earlier)
    flows = background + network.flows(earlier.injections + undone.injections)
    after_mw = headroom(network, flows, places.paths([project]).toarray()[:, 0])

    of_contract = (
        leg for leg in market.held if project["contract_id"] and leg.get("contract_id") == project["contract_id"]
    )
    legacy_mw = places.right(of_contract).mw
    created_mw = incremental(before_mw, after_mw) * float(project["attributable_percent"]) / 100
    awarded_mw = max(0.0, created_mw - legacy_mw)
    market.results.expansions.add(
        period,
        {
            "project_id": project["project_id"],
            "decremental_mw": undone.mw,
            "before_mw": before_mw if np.isfinite(before_mw) else None,
            "after_mw": after_mw if np.isfinite(after_mw) else None,
            "legacy_mw": legacy_mw,
            "awarded_mw": awarded_mw,
        },
    )

    name, legs = f"expansion/{project['project_id']}", []
    source = {"source_file": project["source_file"], "source_line": project["source_line"]}
    for funder in project["funders"]:
        part, columns = float(funder["percent"]) / 100, {"account_id": funder["account_id"], **source}
        legs += path_legs(project, awarded_mw * part, dft_id=name, **columns)
        legs += legs_of(network, undone * part, dft_id=f"{name}/decremental", **columns)
    market.test(places, legs, 1, project_id=project["project_id"])
    market.held += legs
    lasting = [{**leg, "valid_from": first, "valid_to": last} for first, last in _spans(period, day) for leg in legs]
    market.publish(lasting)
    return lasting


def _spare_before(market: Market, project: Row) -> float:
    """Base 13.4.5(b) and (d). A path to a node that the works bring in had nothing."""
    places = market.places(project["in_service_on"] - timedelta(days=1))
    if not (places.knows(project["origin_node_id"]) and places.knows(project["destination_node_id"])):
        return 0.0
    network, earlier = places.network, places.right(market.held)
    flows = market.background(network, earlier) + network.flows(earlier.injections)
    return headroom(network, flows, places.paths([project]).toarray()[:, 0])


def _spans(period: Period, starts: date) -> Iterator[tuple[date, date]]:
    """The days of this season in the 30 years from `starts`."""
    ends = date(starts.year + YEARS, starts.month, 1) + timedelta(days=starts.day - 2)
    for year in range(starts.year, ends.year + 1):
        season = period._replace(year=year)
        first, last = max(season.first_day, starts), min(season.last_day, ends)
        if first <= last:
            yield first, last
