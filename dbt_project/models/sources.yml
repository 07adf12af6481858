# A source's table name is also its Dagster asset key.
sources:
  - name: work
    schema: main
    tables:
      - name: run_days
      - name: run_settings
      - name: systems
      - name: raw_accounts
      - name: raw_resources
      - name: raw_shares
      - name: raw_meters
      - name: raw_regulation_limits
      - name: raw_measurements
      - name: raw_instructions
      - name: raw_licences
      - name: raw_schedules
      - name: raw_etags
      - name: raw_prices
