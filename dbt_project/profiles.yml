cuadre:
  target: work
  outputs:
    work:
      type: duckdb
      path: "{{ var('work_database', 'work.duckdb') }}"
      keep_open: false
      threads: 1
