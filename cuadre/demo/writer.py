"""Writes the demo's home."""

import csv
import io
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

from cuadre.demo.market import Market
from cuadre.discovery import collect
from cuadre.home import Home

Rows = Iterable[Mapping[str, Any]]
_LABEL = "SYNTHETIC.txt"


@dataclass(frozen=True)
class Files:
    make: Callable[[Market], Mapping[str, Rows]]
    """The rows of each file, by its path under `landing/`. A bare feed name means `<feed>/synthetic.csv`."""
    settings: str = ""
    """Lines for `cuadre.toml`, with dotted names."""


def is_demo(home: Home) -> bool:
    return (home.root / _LABEL).exists()


def write_demo(home: Home, market: Market) -> None:
    parts = collect(Files, "cuadre.demo.parts")
    home.root.mkdir(parents=True, exist_ok=True)
    label = "Cuadre's demo made this home. Every name and figure in it is synthetic, and none is CENACE's.\n"
    (home.root / _LABEL).write_text(label, encoding="utf-8")
    lines = [f"# {label}", *(part.settings for part in parts if part.settings)]
    home.settings_file.write_text("\n".join(lines) + "\n", encoding="utf-8")
    for part in parts:
        for path, rows in part.make(market).items():
            write_rows(home, path, rows)


def write_rows(home: Home, path: str, rows: Rows) -> None:
    listed = list(rows)
    text = io.StringIO()
    names = list(dict.fromkeys(chain.from_iterable(listed)))
    csv.writer(text, lineterminator="\n").writerows([names, *(map(row.get, names) for row in listed)])
    file = home.landing / (path if "/" in path else f"{path}/synthetic.csv")
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text.getvalue(), encoding="utf-8")
