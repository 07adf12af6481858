"""A meter correction, and synthetic statements in CENACE's layout with three errors planted in them."""

import csv
from collections.abc import Sequence
from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal
from itertools import groupby
from typing import Any
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

from cuadre.demo.fleet import SYSTEM
from cuadre.demo.market import DAYS, Market, stamp
from cuadre.demo.parts.registry import meter_id
from cuadre.demo.writer import write_rows
from cuadre.feeds.layouts.statements import RIDES_AFTER_DAYS
from cuadre.home import Home

Line = dict[str, Any]

DAY = DAYS[1]
ACCOUNT = "ALBA-01"
UNIT = "CC-MEZQUITE"
HOURS = (12, 13)
"""In these hours, under a licence, the unit's meter read 3% low."""
PARTICIPANT, SUB_ACCOUNT = "X999", "001"
ELEMENT = "SYN-"
"""The statement's id for an element is ours after this."""

# The folio, element and hour of each planted error.
WRONG_QUANTITY = ("B0101", UNIT, HOURS[0])
WRONG_PRICE = ("A0101", "CC-FRESNO", 20)
LEFT_OUT = ("A0101", "CC-SABINO", 21)


def write_correction(home: Home, market: Market) -> None:
    hours = [hour for hour in market.hours if hour.day == DAY and hour.number in HOURS]
    ends = {stamp(hour.starts_at + timedelta(minutes=minutes)) for hour in hours for minutes in range(5, 65, 5)}
    with (home.landing / f"measurements/synthetic-{DAY}.csv").open(encoding="utf-8") as file:
        rows = [
            row for row in csv.DictReader(file) if row["meter_id"] == meter_id(UNIT) and row["interval_end"] in ends
        ]
    corrected = [row | {"delivered_kwh": f"{Decimal(row['delivered_kwh']) / Decimal('0.97'):.3f}"} for row in rows]
    write_rows(home, "measurements/corrections/synthetic.csv", corrected)


def write_statements(home: Home, first: Sequence[Line], resettled: Sequence[Line]) -> None:
    """From the account's lines in cycles 0 and 1. The first statement is right, and the resettlement is not."""
    elements = sorted({line["reference_id"] for line in (*first, *resettled) if line["reference_id"]})
    ids = [("account", PARTICIPANT + SUB_ACCOUNT, ACCOUNT), *(("element", ELEMENT + name, name) for name in elements)]
    write_rows(home, "operator_ids", [dict(zip(("kind", "operator_id", "our_id"), row, strict=True)) for row in ids])
    folder = home.landing / "operator_statements"
    folder.mkdir(exist_ok=True)
    for cycle, lines in enumerate((first, _with_errors(resettled, first))):
        (folder / f"synthetic-cycle-{cycle}.xml").write_bytes(_statement(lines, cycle))


def _with_errors(lines: Sequence[Line], first: Sequence[Line]) -> list[Line]:
    def place(line: Line) -> tuple[str, str, int]:
        return line["folio"], line["reference_id"], line["hour"]

    planted = {place(line): line for line in lines if place(line) in (WRONG_QUANTITY, WRONG_PRICE, LEFT_OUT)}
    del planted[LEFT_OUT]
    # One hour keeps the uncorrected reading, and another has a price that is $90 too low.
    planted[WRONG_QUANTITY] = next(line for line in first if place(line) == WRONG_QUANTITY)
    line = planted[WRONG_PRICE]
    price = line["price"] - 90
    amount = (line["quantity_mwh"] * price).quantize(Decimal("0.01"), ROUND_HALF_UP)
    planted[WRONG_PRICE] = line | {"price": price, "amount_mxn": amount}
    return [planted.get(place(line), line) for line in lines if place(line) != LEFT_OUT]


def _statement(lines: Sequence[Line], cycle: int) -> bytes:
    own_day = DAY + timedelta(RIDES_AFTER_DAYS[cycle])
    fuecd, settled = (f"{day:%Y%m%d}{PARTICIPANT}{SUB_ACCOUNT}" for day in (own_day, DAY))
    root = Element("estadodecuenta", FUECD=fuecd, clv_participante=PARTICIPANT, clv_subcuenta=SUB_ACCOUNT)
    root.attrib |= {"clv_sistema": SYSTEM, "fecha_oper": f"{own_day:%Y/%m/%d}"}
    root.append(Comment(" Synthetic: Cuadre's demo made this from its own results. It is not CENACE's. "))
    invoices = SubElement(SubElement(SubElement(root, "liquidaciones"), "liquidacion", num_liq=str(cycle)), "facturas")
    for issuer, sign in (("participante", 1), ("cenace", -1)):
        concepts = SubElement(SubElement(invoices, "factura", emisor=issuer), "conceptos")
        own = [line for line in lines if line["folio"] and (line["amount_mxn"] >= 0) == (sign > 0)]
        own.sort(key=lambda line: (line["folio"], line["reference_id"] or "", line["hour"] or 0))
        for folio, of_folio in groupby(own, lambda line: line["folio"]):
            _add_concept(SubElement(concepts, "concepto", ful=f"{settled}-{folio}{cycle}"), list(of_folio))
    indent(root, " ")
    content: bytes = tostring(root, "utf-8", xml_declaration=True)
    return content


def _add_concept(concept: Element, lines: Sequence[Line]) -> None:
    SubElement(concept, "monto_total").text = f"{sum(abs(line['amount_mxn']) for line in lines):f}"
    annexes = SubElement(concept, "anexos")
    for name, of_element in groupby(lines, lambda line: line["reference_id"]):
        records = SubElement(SubElement(annexes, "anexo", elemento=ELEMENT + name if name else ""), "registroshorarios")
        for line in of_element:
            values = {"HORA": line["hour"], "MONTO_HORARIO": abs(line["amount_mxn"]), "PRECIO": line["price"]}
            values["POTENCIA"] = line["quantity_mwh"] and abs(line["quantity_mwh"])
            written = {name: f"{Decimal(value).normalize():f}" for name, value in values.items() if value is not None}
            SubElement(records, "registro", written)
