"""CENACE's daily statement, the Estado de Cuenta Diario. Its layout is inferred: no real one was at hand."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal

from cuadre.feeds.documents import Element, first_character, xml_of
from cuadre.feeds.layout import Layout, Rows, Unreadable
from cuadre.feeds.spelling import fold

HEADER = (
    *("operating_day", "account_id", "system", "folio", "cycle", "reference_id", "hour"),
    *("amount_mxn", "quantity_mwh", "price"),
)
RIDES_AFTER_DAYS = {0: 0, 1: 42, 2: 98, 3: 203}
"""How long after the day that it settles is the day whose statement carries each cycle."""

_FUL = re.compile(r"(?:(?P<day>\d{8})?.*-)?(?P<folio>[A-Z]\d{4})(?P<cycle>\d{1,2})?")
_NUMBER = re.compile(r"[-+]?(\d{1,3}(,\d{3}){1,3}\.\d*|\d{1,12}\.?\d*|\.\d+)([eE]-\d{1,2})?")
_AGAIN = "Get the statement again, or give its figures in the plain form"


class StatementFiles(Layout):
    def rows(self, content: bytes, path: str) -> Rows | None:
        if first_character(content) != "<":
            return None
        root = xml_of(content)
        statements = [root] if fold(root.name) == "estadodecuenta" else root.find_all("estadodecuenta")
        if not statements:
            cause = f"It is not a statement: it has <{root.name}> and no <estadodecuenta>"
            raise Unreadable(cause, "Move it out of this folder", root.line)
        return Rows(HEADER, [row for statement in statements for row in _rows(statement)])

    def respell(self, column: str, text: str) -> str:
        return text.upper() if column == "folio" else text


@dataclass(frozen=True)
class _Entry:
    line: int
    amount: Decimal
    element: str | None = None
    hour: str | None = None
    quantity: Decimal | None = None
    price: Decimal | None = None


def _rows(statement: Element) -> Iterator[tuple[int, Sequence[str | None]]]:
    account, system = _account(statement), _field(statement, "clv_sistema")
    entries = defaultdict(list)
    seen: dict[object, int] = {}
    unread = {id(concept): concept for concept in statement.find_all("concepto")}
    cycles = {id(i): _field(s, "num_liq") for s in statement.find_all("liquidacion") for i in s.find_all("factura")}
    for invoice in statement.find_all("factura"):
        for concept in invoice.find_all("concepto"):
            unread.pop(id(concept), None)
            sign = _sign(invoice)
            day, folio, cycle = _settled(concept, statement, cycles.get(id(invoice)))
            if (key := (day, folio, cycle, sign, _field(invoice, "fuf"), _field(invoice, "tipo"))) in seen:
                cause = f"The invoice has this folio twice, here and in line {seen[key]}"
                raise Unreadable(cause, _AGAIN, concept.line, "ful", _field(concept, "ful"))
            seen[key] = concept.line
            for entry in _entries(concept, sign):
                entries[str(day), folio, str(cycle), entry.element, entry.hour].append(entry)
    for concept in unread.values():
        raise Unreadable("This <concepto> is in no <factura>, so nothing says who pays it", _AGAIN, concept.line)
    for (settled, *rest), parts in entries.items():
        yield parts[0].line, [settled, account, system, *rest, *_netted(parts)]


def _account(statement: Element) -> str:
    """The participant and its sub-account, as a FUECD has them after its date."""
    participant, sub_account = _field(statement, "clv_participante") or "", _field(statement, "clv_subcuenta")
    if sub_account:
        is_whole = sub_account.startswith(participant) and sub_account != participant
        return sub_account if is_whole else participant + sub_account
    if found := re.fullmatch(r"\d{8}(.+)", _field(statement, "FUECD") or ""):
        return found[1]
    raise Unreadable("It names no account: it has neither clv_subcuenta nor a FUECD", _AGAIN, statement.line)


def _sign(invoice: Element) -> int:
    """Base 17.2.4: what CENACE invoices is a charge, and what the participant invoices is a payment."""
    issuer = _field(invoice, "emisor") or ""
    if fold(issuer) not in ("cenace", "participante"):
        raise Unreadable("The issuer must be cenace or participante", _AGAIN, invoice.line, "emisor", issuer)
    return -1 if fold(issuer) == "cenace" else 1


def _settled(concept: Element, statement: Element, listed_cycle: str | None) -> tuple[date, str, int]:
    """The day, folio and cycle, from the FUL. What it lacks is taken from around it."""
    ful = _field(concept, "ful") or ""
    found = _FUL.fullmatch(ful.upper())
    cycle = found and (found["cycle"] or listed_cycle)
    if not found or not cycle or not cycle.isdecimal():
        cause = "It is not a FUL, such as 20180828G031001-A01010: a FUECD, a folio and the cycle's digit"
        raise Unreadable(cause, _AGAIN, concept.line, "ful", ful)
    if found["day"]:
        return _date(found["day"], concept, "ful"), found["folio"], int(cycle)
    if int(cycle) not in RIDES_AFTER_DAYS:
        raise Unreadable(f"Nothing says which day cycle {cycle} settles", _AGAIN, concept.line, "ful", ful)
    own_day = _field(statement, "fecha_oper") or (_field(statement, "FUECD") or "")[:8]
    return _date(own_day, statement, "fecha_oper") - timedelta(RIDES_AFTER_DAYS[int(cycle)]), found["folio"], int(cycle)


def _entries(concept: Element, sign: int) -> list[_Entry]:
    """The folio's total and its records, signed so that positive is paid to the account."""
    written = _number(concept, "monto_total")
    if written is None:
        raise Unreadable("This <concepto> has no monto_total", _AGAIN, concept.line, "ful", _field(concept, "ful"))
    total = written if sign > 0 else -abs(written)
    elements = {
        id(r): _field(annex, "elemento") for annex in concept.find_all("anexo") for r in annex.find_all("registro")
    }
    records = []
    for record in concept.find_all("registro"):
        amount = _number(record, "MONTO_HORARIO", "MONTO_DIARIO", "MONTO")
        element, hour = elements.get(id(record)), _hour(record)
        if amount is not None and (element or hour):
            records.append(_Entry(record.line, amount, element, hour, _quantity(record), _number(record, "PRECIO")))
    # The records may be signed as the invoice is, or as the account sees them. Their total tells which.
    agreement = total * sum(record.amount for record in records)
    turn = sign if not agreement else 1 if agreement > 0 else -1
    return [_Entry(concept.line, total), *(replace(record, amount=turn * record.amount) for record in records)]


def _quantity(record: Element) -> Decimal | None:
    """In real time, what is settled is the difference from the day-ahead quantity."""
    stated, real_time, day_ahead = (_number(record, name) for name in ("POTENCIA", "POTENCIA_MTR", "POTENCIA_MDA"))
    if stated is not None:
        return stated
    return day_ahead if real_time is None else real_time - (day_ahead or 0)


def _netted(parts: Sequence[_Entry]) -> list[str | None]:
    """One folio can be on both invoices, and one hour in several annexes."""
    quantity = parts[0].quantity
    if len(parts) > 1:
        known = [part.quantity.copy_sign(part.amount) for part in parts if part.quantity is not None]
        quantity = sum(known, Decimal()) if len(known) == len(parts) else None
    price = parts[0].price if len({part.price for part in parts}) == 1 else None
    return [_written(sum((part.amount for part in parts), Decimal()), 6), _written(quantity, 6), _written(price, 10)]


def _written(number: Decimal | None, decimals: int) -> str | None:
    return None if number is None else f"{number.quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP):f}"


def _located(element: Element, name: str) -> tuple[str | None, int]:
    """An attribute or a child's text, in any case, and its line."""
    wanted = fold(name)
    for key, value in element.attributes.items():
        if fold(key) == wanted:
            return value.strip() or None, element.line
    return next(((c.text or None, c.line) for c in element.children if fold(c.name) == wanted), (None, element.line))


def _field(element: Element, name: str) -> str | None:
    return _located(element, name)[0]


def _number(element: Element, *names: str) -> Decimal | None:
    for name in names:
        text, line = _located(element, name)
        if text is not None:
            bare = re.sub(r"[$\s]", "", text)
            if not _NUMBER.fullmatch(bare):
                raise Unreadable("It is not a number", "Write it with a decimal point, as 1234.56", line, name, text)
            return Decimal(bare.replace(",", ""))
    return None


def _hour(record: Element) -> str | None:
    text, line = _located(record, "HORA")
    if text and not (re.fullmatch(r"\d{1,2}", text) and 1 <= int(text) <= 25):
        raise Unreadable("It is not an hour from 1 to 25", _AGAIN, line, "HORA", text)
    return text and str(int(text))


def _date(text: str, element: Element, name: str) -> date:
    if found := re.match(r"(20\d\d)[-/]?(\d\d)[-/]?(\d\d)(?!\d)", text):
        with suppress(ValueError):
            return date(int(found[1]), int(found[2]), int(found[3]))
    raise Unreadable("It is not a date with its year first, as 2018/08/28", _AGAIN, element.line, name, text)
