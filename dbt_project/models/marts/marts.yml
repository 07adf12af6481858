models:
  - name: dim_hours
    description: One row for each day, system and hour. A day has 23, 24 or 25.
    columns:
      - name: hours_in_day
        data_tests:
          - accepted_values:
              name: days_have_23_to_25_hours
              arguments:
                values: [23, 24, 25]
                quote: false
  - name: dim_accounts
    description: One row for each account, and whether it is one's own.
  - name: dim_holders
    description: >
      One row for each day, resource and account that holds it: the shares of a dynamic UPC in order of
      precedence, or else the one owner.
  - name: fct_metered_hours
    description: One row for each resource and hour, with its energy and the worst quality among its intervals.
  - name: fct_segregation_intervals
    description: One row for each holder of a unit and 5-minute interval, with its energy and the clause applied.
  - name: fct_segregation_hourly
    description: One row for each holder of a unit and hour.
  - name: fct_positions
    description: >
      One row for each holder and hour, with its MDA schedule and its metered net energy. Injection is positive.
  - name: dim_price_sets
    description: One row for each day, system and market whose nodal prices are out, and one for its zonal prices.
