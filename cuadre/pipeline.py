"""What a pipeline is: files in, one versioned publication for each of its parts out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True)
class Part:
    """What is versioned as one: an operating day, or a system's year."""

    key: str
    """Its name in the ledger, and its Dagster partition key."""
    first: date
    last: date
    """The days whose input rows it uses."""
    where: Mapping[str, object]
    """The column values that mark its rows in a table. A table without a column is not filtered on it."""


@dataclass(frozen=True)
class Pipeline:
    name: str
    part: Callable[[str], Part]
    """The part that a key names."""
    required_feeds: tuple[str, ...]
    shared_feeds: tuple[str, ...] = ()
    """Feeds of other pipelines that this one reads too."""
    companions: tuple["Pipeline", ...] = ()
    """Published with each run, from its working tables. Each has one part, whose key is its name."""
