# The configuration of the Dagster instance in every home.
telemetry:
  enabled: false
nux:
  enabled: false
# Capturing output would take over the command line's own.
compute_logs:
  module: dagster.core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
