models:
  - name: int_points
    description: One row for each day and metering point.
  - name: int_whole_day_hours
    description: One row for each hour of a load, import or export whose main meters read the whole day.
  - name: int_chosen_readings
    description: One row for each point of the other resources and each 5-minute interval that has a reading (UPC 2.5.1).
  - name: int_filled_gaps
    description: One row for each point and interval with no reading, with its estimate.
  - name: int_resource_intervals
    description: One row for each of those resources and intervals, its points added up.
  - name: int_share_instructions
    description: >
      One row for each holder of a unit and interval in which an instruction or a mode is in force
      (UPC 2.4.5 to 2.4.8).
  - name: int_share_intervals
    description: >
      One row for each holder of a unit and interval, with all that segregation needs: the reading, the
      instruction, and what licences and regulation limits leave of its capacity.
  - name: int_segregated_power
    description: One row for each share of a dynamic UPC and interval, with its unrounded power and the clause.
  - name: int_borrowed_readings
    description: One row for each day and reading of another day that anchors one of its interpolations.
