# For Dagster's own tools, such as `dagster dev -w workspace.yaml`. FERTEMPO_HOME names the home.
load_from:
  - python_module:
      module_name: pipelines.definitions
      location_name: pipelines.definitions
