name: cuadre
profile: cuadre

flags:
  send_anonymous_usage_stats: false

# The working database holds one run's days and is made anew each time, so nothing is incremental.
# A model's tag names its pipeline.
models:
  cuadre:
    +materialized: table
    staging:
      +tags: [day]
    intermediate:
      +tags: [day]
    marts:
      +tags: [day]

seeds:
  cuadre:
    segregation_rules:
      +tags: [day]
