"""What a part is made from, and whether that has changed since it was last run."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Any

from cuadre import catalog, settings
from cuadre.feeds.declaration import Timing
from cuadre.feeds.landing import FIRST, LAST, Landing, survey
from cuadre.files import read_cache, write_json
from cuadre.home import Home
from cuadre.pipeline import Part, Pipeline
from cuadre.settings import Settings
from cuadre.warehouse.ledger import Ledger, Version
from cuadre.warehouse.program import program_mark


@dataclass(frozen=True)
class Inputs:
    """A pipeline's settings, files and ledger at one moment."""

    home: Home
    pipeline: Pipeline
    settings: Settings
    landing: Landing
    ledger: Ledger

    @classmethod
    def now(cls, home: Home, pipeline: Pipeline) -> "Inputs":
        ledger = Ledger.read(home)
        loaded = settings.load(home)
        return cls(home, pipeline, loaded, survey(home, loaded, catalog.feeds_of(pipeline)), ledger)

    def carried_versions(self, part: Part) -> list[Version]:
        """The versions from other pipelines, and from this one's earlier parts, that bear on a part."""
        first, last = part.first.isoformat(), part.last.isoformat()
        bearing = (v for v in self._carried if v.bears_on and v.bears_on[0] <= last and first <= v.bears_on[1])
        return [v for v in bearing if v.pipeline != self.pipeline.name or self.pipeline.part(v.key).last < part.first]

    def record(self, part: Part) -> dict[str, Any]:
        files = (self.landing.files(feed, part.first, part.last) for feed in catalog.feeds_of(self.pipeline))
        return {
            "settings": settings.shaping(self.settings, self.pipeline.name),
            "files": {file.path: file.sha256 for group in files for file in group},
            "carried": [version.label for version in self.carried_versions(part)],
        }

    def mark(self, part: Part) -> str:
        """Equal marks mean equal inputs. Most settings count, as some change how files are read."""
        reading = {name: value for name, value in self.settings.items() if not name.startswith(("run.", "fetch."))}
        facts = [reading, self.record(part)]
        return hashlib.sha256(json.dumps(facts, sort_keys=True, default=str).encode()).hexdigest()

    def stale(self, parts: Iterable[Part], *, by_upgrade: bool = True) -> list[Part]:
        """The parts that a run could change. `by_upgrade` counts those last run by another program."""
        current = self.ledger.current(self.pipeline.name)
        seen = read_cache(_seen_file(self.home, self.pipeline))

        def is_fresh(part: Part) -> bool:
            if part.key not in current or part.key not in seen:
                return False
            folder, mark, program = seen[part.key]
            same_program = program == program_mark() or not by_upgrade
            return bool(same_program and folder == current[part.key].folder and mark == self.mark(part))

        return [part for part in parts if not is_fresh(part)]

    @cached_property
    def _carried(self) -> list[Version]:
        tables = catalog.carried_into(self.pipeline)
        return [
            _with_margins(version, [table.timing for table in tables if table.pipeline == source and table.timing])
            for source in sorted({table.pipeline for table in tables})
            for version in self.ledger.current(source).values()
        ]


def _with_margins(version: Version, timings: Sequence[Timing]) -> Version:
    """The version as one pipeline sees it, so that another's long margin does not make this one's parts stale."""
    if not version.bears_on or not timings:
        return version
    first, last = (date.fromisoformat(day).toordinal() for day in version.bears_on)
    first = max(first - max(timing.days_after for timing in timings), FIRST)
    last = min(last + max(timing.days_before for timing in timings), LAST)
    return replace(version, bears_on=(str(date.fromordinal(first)), str(date.fromordinal(last))))


def remember(ledger: Ledger, pipeline: Pipeline, marks: Mapping[str, str]) -> None:
    """Notes that these inputs give the current versions. The caller holds the home's lock."""
    path = _seen_file(ledger.home, pipeline)
    current = ledger.current(pipeline.name)
    seen = {key: [current[key].folder, mark, program_mark()] for key, mark in marks.items()}
    write_json(path, read_cache(path) | seen)


def _seen_file(home: Home, pipeline: Pipeline) -> Path:
    return home.scratch / "seen" / f"{pipeline.name}.json"
