"""The auctions and expansions of a year, and when their money moves."""

from cuadre.calculation import query
from cuadre.dft.steps import solved_by
from cuadre.warehouse.tables import dft_auction as tables

AUCTIONS = solved_by(
    "rounds.clear_years",
    (
        tables.DFT_AUCTION_AWARDS,
        tables.DFT_AUCTION_PRICES,
        tables.DFT_AUCTION_FLOWS,
        tables.DFT_EXPANSION_AWARDS,
        tables.DFT_AUCTION_RIGHTS,
    ),
    (
        "dim_block_hours",
        "dim_auction_zones",
        "fct_auction_bids",
        "raw_dft_expansions",
        "raw_dft_funders",
        "raw_dft_holdings",
        "carried_dft_rights",
    ),
)

# Base 13.3.4(m) and (n), and 13.3.3(d).
PAYMENTS = query(
    "dft_auction_payments",
    tables.DFT_AUCTION_PAYMENTS.description,
    """
    with due as (
        select
            case when clearing_price > 0 then held_on + 5 else days.operating_day end as operating_day,
            system, year, season, block, bid_id, account_id, awarded_mw, clearing_price, input_file, input_line,
            sum(hours)::integer as hours
        from dft_auction_awards join dim_block_hours as days using (system, year, season, block)
        where awarded_mw > 0 and clearing_price <> 0
        group by all
    )
    select *, 'award' as kind, to_centavos(-times(awarded_mw * hours, clearing_price)) as amount_mxn from due
    union all by name
    select held_on + 5 as operating_day, system, year, season, block, bid_id, account_id, 'fee' as kind,
        to_centavos(-dft_bid_fee) as amount_mxn, source_file as input_file, source_line as input_line
    from fct_auction_bids cross join run_settings
    where dft_bid_fee > 0
    """,
    pipeline="dft_auction",
)

# Base 17.3.2(e). The revenue is spread by largest remainder, so the residual account ends at exactly zero.
RESIDUALS = query(
    "dft_auction_residuals",
    tables.DFT_AUCTION_RESIDUALS.description,
    """
    with collected as (
        select system, year, season, block, (-sum(amount_mxn) * 100)::hugeint as centavos
        from dft_auction_payments where clearing_price > 0 group by all
    ),
    spans as (
        select *, sum(hours) over (partition by system, year, season, block) as all_hours
        from collected join dim_block_hours using (system, year, season, block)
    ),
    parts as (
        select operating_day, system, year, 0 as credit,
            apportion(centavos * hours, all_hours, centavos, (system, year, season, block), operating_day)::bigint
            * 0.01 as revenue
        from spans
        union all
        select operating_day, system, year, amount_mxn, 0 from dft_auction_payments where clearing_price < 0
    )
    select operating_day, system, year, to_centavos(sum(revenue)) as revenue_mxn,
        to_centavos(sum(credit)) as credits_mxn, revenue_mxn - credits_mxn as residual_mxn
    from parts
    group by all
    """,
    pipeline="dft_auction",
)
