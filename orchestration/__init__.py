"""Dagster definitions and the command line. Wiring only."""
