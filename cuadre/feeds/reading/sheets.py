"""A first pass over a workbook's XML: its size, and what calamine does not tell of its cells.

Calamine holds a sheet as a full rectangle, so one far-off cell could exhaust the memory. It also gives an
empty cell for an error or for a formula that was never calculated, and no cell's number format.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from xml.parsers import expat

from cuadre.feeds import limits
from cuadre.feeds.documents import xml_of
from cuadre.feeds.layout import Unreadable

ERROR, FORMULA, PERCENT = "error", "formula", "percent"
_BUILT_IN_PERCENT = ("9", "10")


@dataclass
class Notes:
    """A sheet's cells that need care, by line and then by position from 0."""

    cells: dict[int, dict[int, str]] = field(default_factory=dict)
    """`ERROR`, `FORMULA`, `PERCENT`, or a format of zeros such as `000`."""
    size: int = 0


def inspect(content: bytes) -> dict[str, Notes]:
    """Each worksheet's notes, by its name. A workbook past the limits is refused."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.IN_MEMORY_BYTES:
            raise _too_large(f"expands to over {limits.IN_MEMORY_BYTES // limits.MB} MB")
        parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

        def read(part: str) -> bytes:
            name = parts.get(posixpath.normpath(posixpath.join("/xl", part)).lstrip("/").lower())
            return archive.read(name) if name else b"<absent/>"

        links = xml_of(read("_rels/workbook.xml.rels")).find_all("Relationship")
        targets = {link.attributes.get("Id"): link.attributes.get("Target", "") for link in links}
        formats, lengths = _formats(read("styles.xml")), _string_lengths(read("sharedStrings.xml"))
        sheets = {}
        for sheet in xml_of(read("workbook.xml")).find_all("sheet"):
            link = next((value for name, value in sheet.attributes.items() if name.endswith(":id")), "")
            sheets[sheet.attributes.get("name", "")] = _notes(read(targets.get(link, "")), formats, lengths)
            if sum(notes.size for notes in sheets.values()) > limits.SHEET_CELLS:
                raise _too_large(f"spans over {limits.SHEET_CELLS:,} cells")
        return sheets


def _too_large(how: str) -> Unreadable:
    mend = "Delete any stray cells far from the table, split it, or save it as CSV"
    return Unreadable(f"The workbook {how}, which is the limit", mend)


def _formats(styles: bytes) -> dict[str, str]:
    root = xml_of(styles)
    codes = {f.attributes.get("numFmtId"): f.attributes.get("formatCode", "") for f in root.find_all("numFmt")}
    formats = {}
    for index, style in enumerate(style for listed in root.find_all("cellXfs") for style in listed.children):
        number = style.attributes.get("numFmtId")
        code = codes.get(number, "")
        if number in _BUILT_IN_PERCENT or "%" in re.sub(r'"[^"]*"|\\.', "", code):
            formats[str(index)] = PERCENT
        elif re.fullmatch("0{2,40}", code):
            formats[str(index)] = code
    return formats


def _parse(parser: expat.XMLParserType, xml: bytes, start: Callable[[str, dict[str, str]], None]) -> None:
    def refuse_doctype(*_: object) -> None:
        raise Unreadable("It declares XML entities, which is not allowed", "Save it again from Excel")

    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse_doctype
    try:
        parser.Parse(xml, True)
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise Unreadable(f"It is a damaged workbook: {error}", "Save it again") from error


def _string_lengths(xml: bytes) -> list[int]:
    lengths: list[int] = []

    def start(name: str, _: dict[str, str]) -> None:
        if name.rpartition(":")[2] == "si":
            lengths.append(0)

    def text(data: str) -> None:
        if lengths:
            lengths[-1] += len(data)

    parser = expat.ParserCreate()
    parser.CharacterDataHandler = text
    _parse(parser, xml, start)
    return lengths


@lru_cache(maxsize=1024)
def _position(letters: str) -> int:
    return sum((ord(letter) - 64) * int(26**power) for power, letter in enumerate(letters.upper()[:-9:-1])) - 1


def _notes(xml: bytes, formats: dict[str, str], lengths: list[int]) -> Notes:
    notes = Notes()
    line = position = height = width = characters = 0
    kind, is_string = None, False
    parser = expat.ParserCreate()
    parser.buffer_text = True

    def note(what: str) -> None:
        notes.cells.setdefault(line, {})[position] = what

    def count_string(data: str) -> None:
        nonlocal characters
        if is_string and data.strip():
            characters += lengths[int(data)]

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal line, position, height, width, kind, is_string
        name = name.rpartition(":")[2]
        is_string = name == "v" and kind == "s"
        if name == "c":
            kind, position = attributes.get("t"), position + 1
            if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                line, position = int(place[len(letters) :]), _position(letters)
            if kind == "e":
                note(ERROR)
            elif attributes.get("s") in formats:
                note(formats[attributes["s"]])
        elif name in ("v", "is", "f"):
            height, width = max(height, line), max(width, position + 1)
            if name == "f" and kind not in ("str", "e") and position not in notes.cells.get(line, ()):
                note(FORMULA)
        elif name == "row":
            line, position = int(attributes.get("r") or line + 1), -1

    parser.CharacterDataHandler = count_string
    _parse(parser, xml, start)
    if characters > limits.IN_MEMORY_BYTES:
        raise _too_large(f"has over {limits.IN_MEMORY_BYTES // limits.MB} MB of text")
    notes.size = height * width
    return notes
