"""The Dagster code location, for the home in `CUADRE_HOME`."""

import os

import dagster as dg

from cuadre.home import Home
from orchestration.wiring import all_definitions


@dg.definitions
def defs() -> dg.Definitions:
    return all_definitions(Home.at(os.environ.get("CUADRE_HOME", ".")))
