"""The rights about to be published keep every limit, balance and bound."""

from functools import partial

from cuadre.dft.fixed import FIXED_LEGS
from data_quality.rule import Rule, equal

TOLERANCE_MW = 0.001
PERIOD = "system, year, season, block"
WHEN = "In {system} {year}, season {season}, block {block}, "

_legacy = partial(Rule, pipeline="dft")
_auction = partial(Rule, pipeline="dft_auction")


def _outside(flow: str) -> str:
    return f"({flow} is null or {flow} > max_mw + {TOLERANCE_MW} or {flow} < min_mw - {TOLERANCE_MW})"


def _balanced(table: str, pipeline: str) -> Rule:
    return Rule(
        f"{table}_are_balanced",
        table,
        f"""
        select {PERIOD}, dft_id, account_id, valid_from, sum(if(side = 'origin', mw, -mw)) as surplus_mw
        from {table} group by all having surplus_mw <> 0 or min(mw) <= 0""",
        WHEN + "the two ends of {dft_id} differ by {surplus_mw} MW, or it has an empty leg (Base 13.1.7)",
        pipeline=pipeline,
    )


LEGACY = (
    _legacy(
        "every_contract_in_force_is_allocated",
        "dft_allocations",
        """
        with counted as (
            select system, year, count(*) as expected, count(feasible_mw) as allocated
            from fct_assignable_rights left join dft_allocations using (system, year, season, block, contract_id)
            group by all)
        select system, year, coalesce(expected, 0) as expected, coalesce(allocated, 0) as allocated
        from run_parts left join counted using (system, year)""",
        "{system} {year} has {allocated} allocations, and should have {expected}",
        expect=equal("expected", "allocated"),
    ),
    _legacy(
        "feasible_rights_are_within_the_assignable",
        "dft_vectors",
        "from dft_vectors where not coalesce(feasible_mw between 0 and assignable_mw, false)",
        WHEN + "{contract_id} has {feasible_mw} MW at {node_id}, of {assignable_mw} (DFT 5.2.2, equations 5.3, 5.4)",
    ),
    _legacy(
        "each_contract_is_balanced",
        "dft_vectors",
        f"""
        with sides as (
            select {PERIOD}, contract_id, sum(feasible_mw) filter (side = 'generation') as origin_mw,
                sum(feasible_mw) filter (side = 'load') as destination_mw
            from dft_vectors group by all)
        from dft_allocations full join sides using ({PERIOD}, contract_id)
        where coalesce(origin_mw, 0) is distinct from feasible_mw or coalesce(destination_mw, 0) <> feasible_mw""",
        WHEN + "{contract_id} has {feasible_mw} MW, but injects {origin_mw} and withdraws {destination_mw} (5.2)",
    ),
    _legacy(
        "a_node_cuts_its_contracts_alike",
        "dft_vectors",
        f"""
        select *, assignable_mw::double * sum(feasible_mw) over node / sum(assignable_mw) over node as pro_rata_mw
        from dft_vectors
        window node as (partition by {PERIOD}, side, node_id)
        qualify abs(feasible_mw - pro_rata_mw) > {TOLERANCE_MW}""",
        WHEN + "{contract_id} has {feasible_mw} MW at {node_id}, where its share is {pro_rata_mw} (5.6, 5.7)",
    ),
    _legacy(
        "flows_keep_their_limits",
        "dft_flows",
        f"from dft_flows where {_outside('flow_mw')}",
        WHEN + "{kind} {limit_id} carries {flow_mw} MW, outside its limits of {min_mw} and {max_mw} (5.10, 5.11)",
    ),
    _legacy(
        "flows_balance_the_rights_at_each_node",
        "dft_flows",
        f"""
        with entering as (
            select {PERIOD}, node_id, if(side = 'load', -feasible_mw, feasible_mw) / dft_capacity_share as mw
            from dft_vectors cross join run_settings
            union all select {PERIOD}, node_id, make_up_mw + loop_flow_mw - losses_mw from dft_nodes
            union all select {PERIOD}, to_node_id, flow_mw from dft_flows where kind = 'branch'
            union all select {PERIOD}, from_node_id, -flow_mw from dft_flows where kind = 'branch')
        select {PERIOD}, node_id, round(sum(mw), 6) as surplus_mw
        from entering group by all having abs(surplus_mw) > {TOLERANCE_MW}""",
        WHEN + "the rights and the flows at {node_id} differ by {surplus_mw} MW (5.8)",
    ),
    _legacy(
        "a_binding_limit_is_reached",
        "dft_binding_limits",
        f"""
        from dft_binding_limits left join dft_flows using ({PERIOD}, kind, limit_id)
        where not coalesce(abs(flow_mw - limit_mw) <= {TOLERANCE_MW}, false)""",
        WHEN + "the optimiser has {kind} {limit_id} at {limit_mw} MW, and the independent power flow at {flow_mw}",
    ),
    _legacy(
        "a_cut_has_a_cause",
        "dft_binding_limits",
        f"""
        from dft_allocations anti join dft_binding_limits using ({PERIOD})
        where feasible_mw < assignable_mw - {TOLERANCE_MW}""",
        WHEN + "{contract_id} is cut from {assignable_mw} to {feasible_mw} MW, though no limit binds",
    ),
    _balanced("dft_rights", "dft"),
    _legacy(
        "the_rights_held_are_those_allocated",
        "dft_rights",
        f"""
        with periods as (from dim_dft_periods where first_day >= (select dft_starts_on::date from run_settings)),
        entering as (
            select {PERIOD}, node_id, if(side = 'load', -feasible_mw, feasible_mw) as mw
            from dft_vectors semi join periods using ({PERIOD})
            union all
            select {PERIOD}, node_id, if(side = 'origin', -mw, mw)
            from dft_rights join periods using ({PERIOD}) where valid_from = first_day)
        select {PERIOD}, node_id, sum(mw) as missing_mw
        from entering group by all having abs(missing_mw) > {TOLERANCE_MW}""",
        WHEN + "the holders and the deposit account together differ from the allocation by {missing_mw} MW at "
        "{node_id} (Base 13.2.6(d)(vii))",
    ),
)

AUCTION = (
    _auction(
        "every_bid_has_its_award",
        "dft_auction_awards",
        """
        from fct_auction_bids left join (select bid_id, awarded_mw from dft_auction_awards) using (bid_id)
        where not coalesce(awarded_mw between 0 and mw, false)""",
        "Bid {bid_id} for {mw} MW is awarded {awarded_mw}",
    ),
    _auction(
        "prices_agree_with_the_awards",
        "dft_auction_awards",
        """
        from dft_auction_awards
        where (awarded_mw > 0 and clearing_price > bid_price)
            or (awarded_mw < bid_mw and clearing_price < bid_price)""",
        "Bid {bid_id} offers {bid_price} for {bid_mw} MW, and gets {awarded_mw} at {clearing_price} (Base 13.3.4(l))",
    ),
    _auction(
        "awards_keep_the_limits",
        "dft_auction_flows",
        f"from dft_auction_flows where {_outside('flow_mw')} or {_outside('fixed_mw + awarded_mw')}",
        WHEN + "{kind} {limit_id} carries {flow_mw} MW, outside its limits of {min_mw} and {max_mw} (Base 13.3.4(g))",
    ),
    _auction(
        "fixed_rights_last_the_season",
        "dft_auction_flows",
        f"""
        with legs as ({FIXED_LEGS}),
        steps as (
            select system, block, node_id, unnest([valid_from, valid_to + 1]) as operating_day,
                unnest([mw, -mw]) * if(side = 'origin', 1, -1) as mw
            from legs
        ),
        changes as (
            select {PERIOD}, operating_day, node_id
            from steps
            join dim_block_hours using (system, block, operating_day)
            semi join fct_auction_bids using ({PERIOD})
            where operating_day > make_date(year, 3 * season - 2, 1)
            group by all
            having abs(sum(mw)) > {TOLERANCE_MW}
        )
        select system, year, season, min(operating_day) as changes_on from changes group by all""",
        "In {system} {year}, the fixed rights change on {changes_on}, within season {season}. Its auction is tested on "
        "its first day alone, so the rights of later days may exceed a limit",
        is_warning=True,
    ),
    _auction(
        "a_priced_limit_is_reached",
        "dft_auction_flows",
        f"""
        select *, if(shadow_price > 0, max_mw, min_mw) as limit_mw from dft_auction_flows
        where shadow_price <> 0
            and least(abs(flow_mw - limit_mw), abs(fixed_mw + awarded_mw - limit_mw)) > {TOLERANCE_MW}""",
        WHEN + "{kind} {limit_id} has a price, though the independent power flow leaves it at {flow_mw} MW",
    ),
    _balanced("dft_auction_rights", "dft_auction"),
    _auction(
        "the_auction_adds_up_to_zero",
        "dft_auction_residuals",
        """
        select system, year,
            (select coalesce(-sum(amount_mxn), 0) from dft_auction_payments as paid
             where (paid.system, paid.year, kind) = (parts.system, parts.year, 'award')) as collected_mxn,
            (select coalesce(sum(residual_mxn), 0) from dft_auction_residuals as returned
             where (returned.system, returned.year) = (parts.system, parts.year)) as returned_mxn
        from run_parts as parts""",
        "The auctions of {system} {year} collect {collected_mxn} and return {returned_mxn} (Base 13.3.4(p))",
        expect=equal("collected_mxn", "returned_mxn"),
    ),
)
