sources:
  - name: dft
    schema: main
    tables:
      - name: run_parts
      - name: raw_zone_factors
      - name: raw_legacy_contracts
      - name: raw_legacy_usage
      - name: raw_legacy_sites
      - name: raw_legacy_history
      - name: raw_legacy_estimates
      - name: raw_legacy_load_changes
      - name: raw_dft_bids
