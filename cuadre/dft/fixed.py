"""The rights that a year's auctions take as given: legacy ones, those of other years' auctions, and holdings."""

from cuadre.settlement.accounts import DFT_DEPOSIT

FIXED_LEGS = f"""
    select * exclude (year, season) from carried_dft_rights
    union all by name
    select * exclude (year, season) from carried_dft_auction_rights anti join dim_block_hours using (system, year)
    union all by name
    select * exclude (origin_node_id, destination_node_id), unnest(['origin', 'destination']) as side,
        unnest([origin_node_id, destination_node_id]) as node_id,
        if(account_id = '{DFT_DEPOSIT}', date '0001-01-01', null) as deposited_on
    from raw_dft_holdings"""
