"""Legacy rights as they are held from day to day, for every period of a run."""

from collections import defaultdict
from datetime import date, timedelta

import numpy as np
import pyarrow as pa

from cuadre.dft.frames import Rows, by_period, equals, floats, places, rows_of, solving
from cuadre.dft.holding import Holding
from cuadre.dft.legacy import rules_of
from cuadre.dft.network import Floats, Network
from cuadre.dft.network_checks import Row
from cuadre.dft.networks import Networks
from cuadre.dft.periods import FIRST_YEAR, next_month
from cuadre.dft.right import Right, add_legs
from cuadre.dft.timeline import Events, Timeline
from cuadre.errors import BadData, Problem
from cuadre.settlement.accounts import DFT_DEPOSIT
from cuadre.warehouse.engine import Connection, records, scalar

VECTORS = """
    select system, year, season, block, contract_id, side, node_id, mean_mw::double as mean_mw,
        means.assignable_mw::double as assignable_mw, coalesce(feasible_mw, 0)::double as feasible_mw
    from fct_assignable_vectors as means
    left join dft_vectors using (system, year, season, block, contract_id, side, node_id)
    where means.assignable_mw > 0 or side = 'generation'"""

SITE_EVENTS = """
    select system, year, season, block, month as day, change as event, contract_id, node_id,
        sum(mean_mw)::double as mean_mw
    from dim_dft_periods join fct_load_changes using (system, season, block)
    semi join fct_assignable_rights using (system, year, season, block, contract_id)
    where month <= last_day and in_force(first_day, first_day, valid_to) and mean_mw > 0
    group by all
    union all
    select system, year, season, block, valid_to + 1, side, contract_id, node_id, sum(mean_mw)::double
    from dim_dft_periods join int_legacy_node_means as site using (system, season, block)
    semi join fct_assignable_rights using (system, year, season, block, contract_id)
    where valid_to >= first_day and valid_to < last_day and mean_mw > 0 and 'withdrawn' is distinct from (
        select arg_max(change, month) from fct_load_changes as changed
        where changed.contract_id = site.contract_id and changed.site_id = site.site_id
            and site.side = 'load' and changed.month <= site.valid_to)
    group by all"""

DECISIONS = """
    with loads as (
        select system, year, season, block, contract_id, site_id, sum(mean_mw) as mean_mw
        from dim_dft_periods join int_legacy_node_means using (system, season, block)
        where side = 'load' and in_force(first_day, first_day, valid_to)
            and (contract_id, site_id) in (select (contract_id, site_id) from raw_legacy_decisions)
        group by all)
    select system, year, season, block, notified_on, decision, decisions.* exclude (notified_on, decision),
        case when site_id is not null then coalesce(mean_mw / nullif(load_mw, 0), 0) end as site_share
    from fct_assignable_rights join raw_legacy_decisions as decisions using (contract_id)
    left join loads using (system, year, season, block, contract_id, site_id)"""


def held_rights(db: Connection) -> dict[str, pa.Table | None]:
    """Base 13.2.2 and 13.2.6."""
    networks, rules, starts_on = Networks(db), rules_of(db), _first_day_paid(db)
    intermediary = scalar(db, "select dft_intermediation_account from run_settings")
    contracts = {row["contract_id"]: row for row in records(db, "from raw_legacy_contracts")}
    vectors, site_events, decisions = (by_period(db, sql) for sql in (VECTORS, SITE_EVENTS, DECISIONS))
    quantities = by_period(db, "from fct_recalculated_rights")
    legs, recalculations = Rows(), Rows()
    for period, table in vectors.items():
        network = networks.of(period)
        holdings = _holdings(table, network, contracts, intermediary)
        events: dict[date, Events] = defaultdict(Events)
        for name in holdings:
            if contracts[name]["valid_to"] and contracts[name]["valid_to"] < period.last_day:
                events[contracts[name]["valid_to"] + timedelta(days=1)].ended.append(name)
        for row in rows_of(decisions, period):
            events[next_month(row["notified_on"])].decisions.append((row, row["site_share"]))
        for row in rows_of(quantities, period):
            events[row["month"]].assignable_mw[row["contract_id"]] = float(row["assignable_mw"])
        _add_site_events(events, rows_of(site_events, period), network)

        timeline = Timeline(network, rules, holdings)
        with solving(period):
            held = [
                (
                    {
                        **title._asdict(),
                        "account_id": title.account_id or DFT_DEPOSIT,
                        "valid_from": max(first, starts_on),
                        "valid_to": last,
                    },
                    right,
                )
                for title, right, first, last in timeline.replay(period, events)
                if last >= starts_on
            ]
        add_legs(legs, period, pa.array(network.nodes), held)
        for row in timeline.recalculations:
            recalculations.add(period, row)
    return {"dft_rights": legs.table(), "dft_recalculations": recalculations.table()}


def _first_day_paid(db: Connection) -> date:
    text = scalar(db, "select dft_starts_on from run_settings")
    try:
        day = date.fromisoformat(text)
    except ValueError:
        day = date.min
    if day.year != FIRST_YEAR:
        cause = f"dft.starts_on must be a day of {FIRST_YEAR}"
        raise BadData([Problem(cause, 'Write it like "2016-10-01"', "cuadre.toml", value=text)])
    return day


def _holdings(
    table: pa.Table, network: Network, contracts: dict[str, Row], intermediary: str | None
) -> dict[str, Holding]:
    names = table["contract_id"].unique().to_pylist()
    place = (
        places(table, "contract_id", names),
        equals(table, "side", "load").astype(int),
        places(table, "node_id", network.nodes),
    )
    means, assignable, feasible = np.zeros((3, len(names), 2, len(network.nodes)))
    means[place], assignable[place], feasible[place] = (
        floats(table, column) for column in ("mean_mw", "assignable_mw", "feasible_mw")
    )
    holdings = {}
    for index, name in enumerate(names):
        account, is_supplier = contracts[name]["account_id"], contracts[name]["kind"] == "SSB"
        holdings[name] = Holding(
            name,
            account,
            intermediary or account,
            whole=Right(*feasible[index]),
            assignable=assignable[index, 1],
            generation_means=means[index, 0],
            load_means=means[index, 1],
            unconverted=0 if is_supplier else 1,
            accepted={account: 1} if is_supplier else {},
        )
    return holdings


def _add_site_events(events: dict[date, Events], rows: list[Row], network: Network) -> None:
    means: dict[tuple[date, str, str], Floats] = defaultdict(lambda: np.zeros(len(network.nodes)))
    for row in rows:
        means[row["day"], row["event"], row["contract_id"]][network.position[row["node_id"]]] += row["mean_mw"]
    for (day, event, contract), at_nodes in means.items():
        if event == "withdrawn":
            events[day].withdrawn[contract] = at_nodes
        elif event == "added":
            events[day].added[contract] = at_nodes
        else:
            events[day].expired[contract, event] = at_nodes
