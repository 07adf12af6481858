"""Meter software's exports: `No.,Fecha,kWh E,kWh R,kVARh,Tipo`, one file a meter."""

import re
from collections.abc import Sequence

from cuadre.feeds.layout import Facts, Layout
from cuadre.feeds.spelling import plain

_MEASURED = (
    "real",
    "normal",
    "medida",
    "medido",
    "valida",
    "valido",
    "original",
    "leida",
    "actual",
    "measured",
)


class MeterFiles(Layout):
    """The meter is named in a title, or else the reader looks for a registered one in the path."""

    supplies = ("meter_id",)

    def facts(self, path: str, titles: Sequence[str]) -> Facts:
        named = (re.fullmatch(r"(?:medidor|meter|meter_id) ?: ?(\S+)", title, re.IGNORECASE) for title in titles)
        meters = {found[1] for found in named if found}
        return Facts({"meter_id": meters.pop()} if len(meters) == 1 else {})

    def respell(self, column: str, text: str) -> str:
        if column != "estimated":
            return text
        return "true" if plain(text).startswith("estim") else "false" if plain(text) in _MEASURED else text
