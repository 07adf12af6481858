cuadre:
  target: work
  outputs:
    work:
      type: duckdb
      # dbt joins the database instance that the run already has open, in which the working file is attached.
      path: "{{ var('session', ':memory:') }}"
      attach:
        - path: "{{ var('work_database', 'work.duckdb') }}"
          alias: work
      database: work
      settings:
        search_path: work.main
      keep_open: false
      threads: 1
