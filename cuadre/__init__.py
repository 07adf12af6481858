"""Cuadre's core: feeds, storage and calculations. It knows nothing of Dagster, dbt or Great Expectations."""

__version__ = "0.1.0"
