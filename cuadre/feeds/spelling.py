"""Reading words: ids, codes and booleans."""

import re
import unicodedata
from functools import lru_cache

from cuadre.columns import Column
from cuadre.feeds.layout import Unreadable

BLANKS = " \t\r\n\xa0\u2007\u2009\u202f\u200b\ufeff"
NOTHING = ("null", "none", "n/a", "na", "n/d", "\\n", "-")
"""What exports write for an empty cell. In a text column they are text."""

_BOOLEANS = {
    **dict.fromkeys(("true", "t", "yes", "y", "verdadero", "v", "si", "s", "x", "1", "1.0"), True),
    **dict.fromkeys(("false", "f", "no", "n", "falso", "0", "0.0"), False),
}
SPANISH_CODES = {
    "unidad": "unit",
    "carga": "load",
    "importacion": "import",
    "exportacion": "export",
    "convencional": "conventional",
    "renovable": "renewable",
    "cogeneracioneficiente": "efficient_cogeneration",
    "dinamica": "dynamic",
    "combinada": "combined",
    "principal": "main",
    "respaldo": "backup",
    "generacion": "generation",
    "compra": "buy",
    "venta": "sell",
    "transmision": "transmission",
    "distribucion": "distribution",
}


def plain(text: str) -> str:
    """Text in lower case, without accents."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).lower()


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """A header or code without its case, accents, spacing and punctuation."""
    return re.sub(r"[\W_]", "", plain(text))


def trim(text: str) -> str:
    """A cell without its padding, or the `="007"` that keeps a spreadsheet from dropping zeros."""
    text = text.strip(BLANKS)
    if text.endswith('"') and (found := re.fullmatch(r'=?"([^"]*)"', text)):
        return found[1].strip(BLANKS)
    return text


def is_percent(column: Column) -> bool:
    """Whether the column counts from 0 to 100, so that `5%` is 5."""
    return "percent" in column.name


def read_text(text: str) -> str:
    if text[:1] == "#" and re.fullmatch(
        r"#(N/[AD]|[¡¿]?(REF|VALUE|VALOR|NAME|NOMBRE|NUM|NULL|NULO|DIV/0|ERROR)[!?])", text
    ):
        raise Unreadable("It is a spreadsheet's error, not a value", "Mend the formula and save it again")
    if not text.isprintable() and re.search(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", text):
        raise Unreadable("It has control characters", "Type it again")
    return unicodedata.normalize("NFC", text).replace("\xa0", " ")


def read_code(text: str, column: Column) -> str:
    if not column.choices:
        return read_text(text)
    folded = fold(text)
    matches = [choice for choice in column.choices if fold(choice) == folded]
    if text in column.choices or len(matches) == 1:
        return text if text in column.choices else matches[0]
    if SPANISH_CODES.get(folded) in column.choices:
        return SPANISH_CODES[folded]
    raise Unreadable("It is not a known code", f"Write one of {', '.join(column.choices)}")


def read_boolean(text: str) -> bool:
    if plain(text) not in _BOOLEANS:
        raise Unreadable("It is neither true nor false", "Write true or false")
    return _BOOLEANS[plain(text)]
