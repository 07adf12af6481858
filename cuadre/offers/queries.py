"""What this package's queries share."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cuadre.calculation import Calculation, query
from cuadre.warehouse.engine import Connection, scalar

OFFER = "operating_day, hour, market, resource_id, account_id"
"""The columns that name one hour's offer."""

_IS_IN_USE = "select exists (from raw_offers) or exists (from raw_reserve_offers) or exists (from raw_unit_parameters)"


def cost_query(name: str, description: str, sql: str) -> Calculation:
    """A query that gives no rows unless there are offers or parameters. Without them, it is not even optimised."""

    def compute(db: Connection) -> Mapping[str, Any]:
        return {name: sql if scalar(db, _IS_IN_USE) else f"from ({sql}) limit 0"}

    return replace(query(name, description, sql), compute=compute)


def shown(number: str) -> str:
    """SQL for a decimal as text, without the zeros at its end."""
    return f"rtrim(rtrim(({number})::decimal(18, 6)::varchar, '0'), '.')"
