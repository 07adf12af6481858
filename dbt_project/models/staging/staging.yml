models:
  - name: stg_readings
    description: One row for each reading of a meter in force, with its point, rank and channels put right.
  - name: stg_events
    description: One row for each instruction, with its times rounded to 5 minutes (UPC 2.5.5).
  - name: stg_licences
    description: One row for each licence, with its times rounded to 5 minutes (UPC 2.5.5).
