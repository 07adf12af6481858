"""The geometry of the page's charts. Floats place marks on a drawing, and are never shown as figures."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

LEFT, WIDTH = 56, 1008
TOP, HEIGHT = 12, 270
_TICKS = 5


@dataclass(frozen=True)
class Plot:
    """So many equal steps across, and a range of values up."""

    steps: int
    ticks: Sequence[float]

    @classmethod
    def around(cls, steps: int, values: Iterable[float]) -> "Plot":
        """Its range takes in zero and all these values, and ends on round numbers."""
        listed = [0.0, *values]
        low, high = min(listed), max(listed)
        rough = (high - low or 1) / _TICKS
        power = 10.0 ** math.floor(math.log10(rough))
        gap = next(size * power for size in (1, 2, 2.5, 5, 10) if size * power >= rough)
        first = math.floor(low / gap)
        return cls(steps, [n * gap for n in range(first, max(math.ceil(high / gap), first + 1) + 1)])

    def x(self, step: float) -> float:
        return round(LEFT + WIDTH * step / self.steps, 1)

    def y(self, value: float) -> float:
        return round(TOP + HEIGHT * (self.ticks[-1] - value) / (self.ticks[-1] - self.ticks[0]), 1)

    def line(self, values: Sequence[float | None]) -> str:
        """An SVG path that holds each value for its step, and breaks where there is none."""
        path, is_drawing = [], False
        for height, first, end in runs(None if value is None else self.y(value) for value in values):
            if height is not None:
                path.append(f"{'V' if is_drawing else f'M{self.x(first):g} '}{height:g}H{self.x(end):g}")
            is_drawing = height is not None
        return "".join(path)

    def area(self, values: Sequence[float], against: float = 0) -> str:
        """The space between the values and a level."""
        return f"{self.line(values)}V{self.y(against):g}H{LEFT}Z"

    def bands(self, values: Iterable[Any]) -> list[dict[str, Any]]:
        """Each stretch of one value, where there is any."""
        return [
            {"value": value, "x": self.x(first), "width": round(self.x(end) - self.x(first), 1)}
            for value, first, end in runs(values)
            if value
        ]


def runs(values: Iterable[Any]) -> list[tuple[Any, int, int]]:
    """Each stretch of equal values, with its first step and the one after its last."""
    found, first = [], 0
    for value, group in groupby(values):
        end = first + len(list(group))
        found.append((value, first, end))
        first = end
    return found
