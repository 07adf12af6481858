models:
  - name: dim_auction_zones
    description: One row for each zone, block and node, with its weight (Base 13.1.6).
    config:
      tags: [dft_auction]
  - name: dim_block_hours
    description: One row for each system, day and block of the run, with its hours by the wall clock.
    config:
      tags: [dft_auction]
  - name: fct_auction_bids
    description: One row for each bid for the run's systems and years, with the day of its auction.
    config:
      tags: [dft_auction]
