models:
  - name: dim_dft_periods
    description: One row for each system, year, season and block of the run (DFT 2.4.2).
    config:
      tags: [dft]
  - name: dim_zone_factors
    description: One row for each zone, block and node, with its weight (DFT 2.4.6).
    config:
      tags: [dft]
  - name: dim_legacy_hours
    description: One row for each system and hour of history, with its season and its block by the wall clock.
    config:
      tags: [dft]
  - name: int_legacy_windows
    description: One row for each contract and site, with the day its history counts from and whether it covers the period.
    config:
      tags: [dft]
  - name: int_legacy_history_means
    description: One row for each contract, site, season and block, with its mean from history or from an estimate.
    config:
      tags: [dft]
  - name: fct_legacy_means
    description: One row for each contract, site, node or zone, season and block, with its mean after any energy bank.
    config:
      tags: [dft]
  - name: int_legacy_node_means
    description: The same means, with zones spread over their nodes.
    config:
      tags: [dft]
  - name: fct_assignable_rights
    description: One row for each period and contract in force, with its assignable quantity (Base 13.2.3(d)).
    config:
      tags: [dft]
  - name: fct_assignable_vectors
    description: One row for each period, contract, side and node, with its part of the assignable quantity.
    config:
      tags: [dft]
  - name: fct_load_changes
    description: One row for each withdrawn or added load, node, season and block, with its mean and its month.
    config:
      tags: [dft]
  - name: fct_recalculated_rights
    description: One row for each period, month that adds a load, and contract, with its new assignable quantity.
    config:
      tags: [dft]
  - name: fct_period_means
    description: One row for each period and site that counts in it.
    config:
      tags: [dft]
  - name: fct_year_zones
    description: One row for each year, block, zone and node.
    config:
      tags: [dft]
