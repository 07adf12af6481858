"""CENACE's price files, and saved replies of its price services."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from cuadre.feeds import dates
from cuadre.feeds.documents import first_character
from cuadre.feeds.layout import Facts, Layout, Rows, Unreadable
from cuadre.feeds.layouts.replies import rows_of_reply
from cuadre.feeds.spelling import plain

_SYSTEMS = {
    "SIN": r"sistema (interconectado )?nacional|sistema:? sin\b",
    "BCA": r"baja california(?! sur)|\bbca\b",
    "BCS": r"baja california sur|\bbcs\b",
}
_MARKETS = {"MDA": r"\bmda\b|dia en adelanto", "MTR": r"\bmtr\b|tiempo real"}
_DATE = r"(\d\d?[-/ ](?:de )?\w+\.?[-/ ](?:de )?\d{2,4}|\d{4}-\d\d-\d\d)"
_VERSION = r"(?<![a-z])v(?P<year>20\d\d)[ _-](?P<month>\d\d)[ _-](?P<day>\d\d)"
_MADE = r"^\d+_(?P<day>\d\d)-(?P<month>\d\d)-(?P<year>20\d\d)"
_TIME = r"[ _-](?P<hour>\d\d)[ _-](?P<minute>\d\d)[ _-](?P<second>\d\d)"


class PriceFiles(Layout):
    """The day, system and market are in the titles, or in the name where the titles were cut off."""

    supplies = ("operating_day", "market", "system")

    def rows(self, content: bytes, path: str) -> Rows | None:
        return rows_of_reply(content) if first_character(content) in ("<", "{", "[") else None

    def facts(self, path: str, titles: Sequence[str]) -> Facts:
        title = plain(" ".join(" ".join(titles).replace("_", " ").split()))
        # The file's own name outranks the archive or folders that hold it.
        names = [plain(part).replace("%20", " ").replace("+", " ") for part in reversed(path.split("/")[2:])]
        systems = {system: rf"(?<![a-z]){system.lower()}(?![a-z]| (?!m[dt]|v?\d)[a-z])" for system in _SYSTEMS}
        markets = {market: rf"{market.lower()}(?![a-z])" for market in _MARKETS}
        values = {
            "system": _only(_SYSTEMS, [title]) or _only(systems, names),
            "market": _only(_MARKETS, [title]) or _only(markets, names),
            "operating_day": _operating_day(title, names),
        }
        return Facts({name: value for name, value in values.items() if value}, _published(title, names))


def _only(patterns: dict[str, str], texts: list[str]) -> str | None:
    """What the first text that names any of them names, unless it names several."""
    for text in texts:
        if found := [name for name, pattern in patterns.items() if re.search(pattern, text)]:
            return found[0] if len(found) == 1 else None
    return None


def _operating_day(title: str, names: list[str]) -> str | None:
    # Any other date in a name is the day on which the file was made.
    in_name = re.search(r"(?<![a-z])dia[ _](\d{4}-\d\d-\d\d)", names[0])
    in_title = set(re.findall(rf"(?:fecha|dia de operacion|fecha de operacion) ?: ?{_DATE}", title))
    if len(in_title) > 1:
        raise Unreadable("Its titles give more than one operating day", "Get the file again", line=1)
    return str(in_title.pop()) if in_title else in_name[1] if in_name else None


def _published(title: str, names: list[str]) -> datetime | None:
    def in_name(name: str) -> datetime | None:
        found = re.search(_VERSION + _TIME, name) or re.search(_MADE + _TIME, name)
        try:
            return found and datetime.fromisoformat("{year}-{month}-{day} {hour}:{minute}:{second}".format_map(found))
        except ValueError:
            return None

    made = re.search(rf"creado el {_DATE} (\d\d?:\d\d:\d\d)", title)
    stamp = dates.readings(" ".join(made.groups()))[dates.DAY_FIRST] if made else None
    in_title = datetime(1970, 1, 1) + timedelta(microseconds=stamp.local) if stamp else None
    return in_name(names[0]) or in_title
