# For running Dagster yourself. Set CUADRE_HOME to the home; `cuadre ui` does all of this for you.
load_from:
  - python_module:
      module_name: orchestration.definitions
      location_name: cuadre
