"""How a charge is declared: its name, clause, formula and folios, and where its figures come from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Base = Literal["physical", "mda", "reserve", "zone", "last_year", "percent"]
"""What a pool is shared by: a `base` of the table `purchases`, or the percents of `coverage_deficits`."""

TERMS = "map(varchar, decimal(28, 10))"
"""The type of a line's `terms`. Casting a struct to it is ten times quicker than building a map."""


@dataclass(frozen=True)
class Evidence:
    """The stored rows behind a line."""

    table: str
    """A published table, or a stored input: `raw_<feed>` or `carried_<table>`."""
    where: str
    """A condition on its columns. `line.<column>` is the settlement line's, and other stored tables may be read."""


@dataclass(frozen=True)
class Charge:
    """One charge in one market."""

    name: str
    market: str
    description: str
    clause: str
    formula: str
    """In terms of `quantity_mwh`, `price` and the names in the line's `terms`."""
    folios: Mapping[str, str] = field(default_factory=dict)
    """CENACE's folio for each `variant` of the line, where one is known. The variant '' fits any."""
    evidence: tuple[Evidence, ...] = ()
    base: Base | None = None
    """Set for a charge that is a share of a pool."""
    is_hourly: bool = False
    """Whether it has a pool for each hour, and not one for the day."""
