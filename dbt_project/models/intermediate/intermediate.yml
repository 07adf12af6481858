models:
  - name: int_points
    description: One row for each day and metering point.
  - name: int_whole_day_hours
    description: One row for each hour of a load, import or export whose main meters read the whole day.
  - name: int_point_intervals
    description: >
      One row for each 5-minute interval of every other point, with the best reading or an interpolation
      (UPC 2.5.1).
  - name: int_resource_intervals
    description: One row for each resource and interval, its points added up and its long gaps scheduled.
  - name: int_share_instructions
    description: >
      One row for each holder of a unit and interval, with the instruction and mode in force
      (UPC 2.4.5 to 2.4.8).
  - name: int_share_intervals
    description: >
      One row for each holder of a unit and interval, with all that segregation needs: the reading, the
      instruction, and what licences and regulation limits leave of its capacity.
  - name: int_segregated_power
    description: One row for each share of a dynamic UPC and interval, with its unrounded power and the clause.
  - name: int_borrowed_readings
    description: One row for each day and reading that anchors one of its interpolations, perhaps from another day.
