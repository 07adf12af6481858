# Dagster's settings for a cluster. The webserver, the daemon and every worker use this same file.
telemetry:
  enabled: false
nux:
  enabled: false

storage:
  postgres:
    postgres_url:
      env: CUADRE_POSTGRES_URL

run_launcher:
  module: orchestration.cluster
  class: RunLauncher
  config:
    broker:
      env: CELERY_BROKER_URL
    backend:
      env: CELERY_RESULT_BACKEND

# Raise this to the number of workers if there are more.
concurrency:
  runs:
    max_concurrent_runs: 8

# A run whose worker is lost is marked as failed and run again. One that fails on its data is not.
run_monitoring:
  enabled: true
  poll_interval_seconds: 15
  # A run is "starting" while it waits in Redis for a free worker.
  start_timeout_seconds: 3600
  max_resume_run_attempts: 0
  free_slots_after_run_end_seconds: 60
run_retries:
  enabled: true
  max_retries: 2
  retry_on_asset_or_op_failure: false

compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
