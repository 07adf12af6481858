"""Replies of CENACE's price services, SW-PML and SW-PEND, in XML or JSON."""

import json
import re
from typing import Any

from cuadre.feeds.documents import Element, first_character, text_of, xml_of
from cuadre.feeds.layout import Rows, Unreadable
from cuadre.feeds.spelling import fold

HEADER = ("market", "system", "node_id", "operating_day", "hour", "pml", "energy", "losses", "congestion")
_PARTS = ("", "ene", "per", "cng")
_AGAIN = "Fetch it again, or remove it"


def rows_of_reply(content: bytes) -> Rows:
    report = _from_xml(xml_of(content)) if first_character(content) == "<" else _from_json(text_of(content))
    rows = []
    for reply in _records(report):
        status = _text(reply, "status") or "OK"
        if status.upper() != "OK" or ("message" in reply and "resultados" not in reply):
            cause = "It is an error from the price service, not prices"
            raise Unreadable(cause, _AGAIN, 1, value=(_text(reply, "message") or status)[:200])
        if "resultados" not in reply:
            raise Unreadable("It is not a reply of SW-PML or SW-PEND: it has no Resultados", _AGAIN, 1)
        for place in _records(reply["resultados"]):
            node = _text(place, "clvnodo") or _text(place, "zonacarga")
            prefix = "pml" if "clvnodo" in place else "pz"
            if "valores" not in place:
                raise Unreadable("A result has no Valores", _AGAIN, place.get("_line", 1), value=node)
            for hour in _records(place["valores"]):
                cells = [_text(hour, name) for name in ("fecha", "hora", *(prefix + part for part in _PARTS))]
                rows.append((hour.get("_line", 1), [_text(reply, "proceso"), _text(reply, "sistema"), node, *cells]))
    return Rows(HEADER, rows)


def _records(value: Any) -> list[dict[str, Any]]:
    records = value if isinstance(value, list) else [value] if value else []
    if not all(isinstance(record, dict) for record in records):
        raise Unreadable("It is not laid out as a reply of SW-PML or SW-PEND", _AGAIN, 1)
    return records


def _text(record: dict[str, Any], name: str) -> str:
    value = record.get(name)
    return "" if value is None else str(value).strip().encode(errors="replace").decode()


def _from_xml(element: Element) -> Any:
    if fold(element.name) in ("resultados", "valores"):
        return [_from_xml(child) for child in element.children]
    if not element.children:
        return element.text
    return _record([(child.name, _from_xml(child)) for child in element.children], element.line)


def _record(pairs: list[tuple[str, Any]], line: int) -> dict[str, Any]:
    record = {fold(name): value for name, value in pairs}
    if len(record) < len(pairs):
        raise Unreadable("It is not a reply of SW-PML or SW-PEND: a record has a name twice", _AGAIN, line)
    return {**record, "_line": line}


def _from_json(text: str) -> Any:
    # The parser gives no positions, but it meets the hours in the order in which they are written.
    hours = re.finditer(r'"hora"\s*:', text, re.IGNORECASE)
    line, position = 1, 0

    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal line, position
        if any(name.lower() == "hora" for name, _ in pairs) and (found := next(hours, None)):
            line += text.count("\n", position, found.start())
            position = found.start()
        return _record(pairs, line)

    try:
        return json.loads(text, object_pairs_hook=record, parse_float=str, parse_int=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise Unreadable(f"It is not valid JSON, or is cut off: {error.msg}", _AGAIN, error.lineno) from error
    except RecursionError as error:
        raise Unreadable("It is nested too deep for a reply of the price service", _AGAIN, 1) from error
