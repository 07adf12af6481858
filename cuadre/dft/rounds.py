"""Takes each season and block through its auctions and expansions in order of date, each on top of those before."""

from collections import defaultdict
from datetime import date, timedelta
from itertools import groupby

import pyarrow as pa

from cuadre.dft.fixed import FIXED_LEGS
from cuadre.dft.frames import by_period, rows_of, solving
from cuadre.dft.legacy import rules_of
from cuadre.dft.network_checks import Row
from cuadre.dft.networks import Networks
from cuadre.dft.periods import Period
from cuadre.dft.sale import Market, Results
from cuadre.dft.works import reward
from cuadre.warehouse.engine import Connection, records

PERIODS = "select system, year, season, block, min(operating_day) as first_day from dim_block_hours group by all"

# Base 13.3.4(f) and (h): the rights in force on the season's first day.
EARLIER_RIGHTS = f"""
    with legs as ({FIXED_LEGS})
    select system, year, season, block, dft_id, side, node_id, mw, account_id, contract_id, deposited_on, valid_to,
        source_file, source_line
    from ({PERIODS}) join legs using (system, block)
    where in_force(first_day, valid_from, valid_to)"""

BIDS = """
    select held_on, * exclude (held_on), source_file as input_file, source_line as input_line
    from fct_auction_bids"""

PROJECTS = f"""
    select system, year, season, block, in_service_on, projects.* exclude (system, in_service_on),
        (select list({{'account_id': account_id, 'percent': percent}} order by account_id)
         from raw_dft_funders as funders where funders.project_id = projects.project_id) as funders
    from ({PERIODS}) join raw_dft_expansions as projects using (system)
    where year = year(in_service_on)"""


def clear_years(db: Connection) -> dict[str, pa.Table | None]:
    """Base 13.3 and 13.4."""
    networks, rules, results = Networks(db), rules_of(db), Results()
    earlier, projects = by_period(db, EARLIER_RIGHTS), by_period(db, PROJECTS)
    bids = by_period(db, BIDS)
    zones = defaultdict(list)
    for row in records(db, "from dim_auction_zones where total_weight > 0 order by all"):
        zones[row["system"], row["block"]].append(row)
    lasting: dict[tuple[str, int, int], list[Row]] = defaultdict(list)

    for period in sorted({*bids, *projects}):
        rewards = lasting[period.system, period.season, period.block]
        held = [
            *rows_of(earlier, period),
            *(leg for leg in rewards if leg["valid_from"] <= period.first_day <= leg["valid_to"]),
        ]
        market = Market(period, networks, zones[period.system, period.block], rules, held, results)
        works = rows_of(projects, period)
        auctions = {day: list(its) for day, its in groupby(rows_of(bids, period), lambda bid: bid["held_on"])}
        for day in sorted({*auctions, *(project["in_service_on"] for project in works)}):
            for project in (project for project in works if project["in_service_on"] == day):
                with solving(f"Project {project['project_id']} in {period}"):
                    rewards += reward(market, project)
            if day in auctions:
                with solving(f"The auction of {day} for {period}"):
                    market.sell(day, auctions[day], _network_day(period, day, works))
    return {
        "dft_auction_awards": results.awards.table(),
        "dft_auction_prices": results.prices.table(),
        "dft_auction_flows": results.flows.table(),
        "dft_expansion_awards": results.expansions.table(),
        "dft_auction_rights": results.legs.table(),
    }


def _network_day(period: Period, held_on: date, works: list[Row]) -> date:
    """The season's first day, but before any funded works whose rights are still to be worked out."""
    pending: list[date] = [project["in_service_on"] for project in works if project["in_service_on"] > held_on]
    return min([period.first_day, *(day - timedelta(days=1) for day in pending)])
