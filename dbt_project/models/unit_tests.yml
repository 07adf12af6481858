# Slot 5053392 is the interval that starts at 2018-01-15 12:00 UTC.
unit_tests:
  - name: events_round_to_five_minutes
    model: stg_events
    given:
      - input: source('work', 'raw_instructions')
        format: csv
        rows: |
          mw,issued_at,mode
          1,2018-01-15 12:02:30,MANUAL
          2,2018-01-15 12:02:30.9,MANUAL
          3,2018-01-15 12:02:31,MANUAL
          4,2018-01-15 12:57:30,MANUAL
          5,2018-01-15 12:57:31,MANUAL
          6,2018-01-15 11:57:31,MANUAL
    expect:
      format: csv
      rows: |
        mw,first_slot
        1,5053392
        2,5053392
        3,5053393
        4,5053403
        5,5053404
        6,5053392

  - name: licencia_acts_as_manual_and_ders_as_cag
    model: stg_events
    given:
      - input: source('work', 'raw_instructions')
        format: csv
        rows: |
          mw,mode,application
          1,LICENCIA,
          2,MANUAL,DERS-MI
          3,MANUAL,ders i
          4,MANUAL,AUTR
          5,PARO,DERS-I
          6,RELIABILITY_UP,
    expect:
      format: csv
      rows: |
        mw,acting_mode,sets_instruction
        1,MANUAL,true
        2,CAG,true
        3,CAG,true
        4,MANUAL,true
        5,PARO,false
        6,RELIABILITY_UP,false

  - name: licences_round_at_both_ends
    model: stg_licences
    given:
      - input: source('work', 'raw_licences')
        rows:
          - {starts_at: "2018-01-15 12:02:31", ends_at: "2018-01-15 12:12:30"}
    expect:
      rows:
        - {first_slot: 5053393, end_slot: 5053394}

  - name: a_reversed_meter_swaps_its_channels_only_while_in_force
    model: stg_readings
    given:
      - input: source('work', 'raw_meters')
        format: csv
        rows: |
          meter_id,role,reversed,valid_from,valid_to
          M,main,false,2018-01-01,2018-01-14
          M,main,true,2018-01-15,
      - input: source('work', 'raw_measurements')
        format: csv
        rows: |
          meter_id,operating_day,interval_end,minutes,delivered_kwh,received_kwh,estimated
          M,2018-01-15,2018-01-15 12:15:00,15,1,9,false
    expect:
      rows:
        - {first_slot: 5053392, slots: 3, delivered_kwh: 9, received_kwh: 1}

  - name: an_hour_is_taken_from_unrounded_power
    model: fct_segregation_hourly
    given:
      # Twelve intervals of 252 and 34 MW, and an hour of 1 MWh in thirds.
      - input: ref('fct_segregation_intervals')
        format: sql
        rows: |
          select date '2018-01-15' as operating_day, 1 as hour, resource_id, account_id, share_nmw
          from range(12), (
              values ('U', 'A', 252000000000), ('U', 'B', 34000000000),
                  ('V', 'C', 333333333), ('V', 'B', 333333333), ('V', 'A', 333333333)
          ) as shares (resource_id, account_id, share_nmw)
    expect:
      format: csv
      rows: |
        resource_id,account_id,energy_mwh
        U,A,252
        U,B,34
        V,A,0.333334
        V,B,0.333333
        V,C,0.333333
