"""What bids and expansions must say, with the network and the legacy rights."""

from functools import partial

from data_quality.rule import Rule

_auction = partial(Rule, pipeline="dft_auction", needs_rows=True)

AUCTION = (
    _auction(
        "a_bid_comes_before_its_season",
        "raw_dft_bids",
        """
        from raw_dft_bids semi join run_parts using (system, year)
        where held_on >= make_date(year, 3 * season - 2, 1)""",
        "Bid {bid_id} is for a season that had already started, and only whole seasons are auctioned",
        "Correct the day, the year or the season",
        column="held_on",
    ),
    _auction(
        "a_bid_joins_two_nodes",
        "raw_dft_bids",
        "from raw_dft_bids semi join run_parts using (system, year) where origin_node_id = destination_node_id",
        "Bid {bid_id} starts and ends at one node",
        "Correct one of them",
        column="destination_node_id",
    ),
    _auction(
        "the_intermediary_does_not_bid",
        "raw_dft_bids",
        "from raw_dft_bids where account_id = (select dft_intermediation_account from run_settings)",
        "The rights of the Generador de Intermediación stay fixed in an auction (Base 13.3.4(f)(ii))",
        "Remove bid {bid_id}",
        column="account_id",
    ),
    _auction(
        "an_expansion_is_paid_in_full",
        "raw_dft_expansions",
        """
        with paid as (select project_id, sum(percent) as paid from raw_dft_funders group by all)
        select * exclude (paid), coalesce(paid, 0) as paid from raw_dft_expansions left join paid using (project_id)
        where paid is distinct from 100""",
        "The funders of {project_id} add up to {paid}%",
        "Make its rows in dft_funders add up to 100",
    ),
    _auction(
        "an_expansion_has_its_own_branches",
        "raw_dft_expansions",
        """
        with changes as (
            select system, valid_from from raw_branches union select system, valid_from from raw_interface_limits)
        select projects.* from raw_dft_expansions as projects
        left join changes on changes.system = projects.system and valid_from = in_service_on
        qualify valid_from is null or count(*) over (partition by projects.system, in_service_on) > 1""",
        "The works of {project_id} are the branches and limits whose valid_from is its day. There are none, or "
        "another project has that day too",
        "Give each project a day of its own, and its rows that valid_from",
        column="in_service_on",
    ),
    _auction(
        "legacy_rights_come_first",
        "raw_legacy_contracts",
        """
        select system, year from run_parts
        where year <= 2035
            and exists (
                from raw_legacy_contracts as contracts
                where contracts.system = run_parts.system
                    and (kind = 'SSB' or coalesce(valid_from <= '2014-08-12', true))
                    and in_force(first_day, coalesce(valid_from, first_day), valid_to))
            and (system, year) not in (select (system, year) from carried_dft_allocations)""",
        "{system} has legacy contracts, but no allocation for {year} (Base 13.3.1)",
        "Run cuadre dft --system {system} --year {year} first",
    ),
)
