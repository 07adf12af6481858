from decimal import Decimal

import pytest

from cuadre.feeds.layout import Unreadable
from cuadre.feeds.layouts.statements import StatementFiles
from tests.statements.documents import concept, invoice, statement


def read(text, *columns):
    found = StatementFiles().rows(text.encode("cp1252"), "landing/operator_statements/a.xml")
    rows = [{"line": line, **dict(zip(found.header, cells, strict=True))} for line, cells in found.rows]
    numbers = ("amount_mxn", "quantity_mwh", "price")
    return [tuple(row[n] and Decimal(row[n]) if n in numbers else row[n] for n in columns) for row in rows]


def amounts(*invoices):
    return read(statement(*invoices), "hour", "amount_mxn")


def test_a_folio_gives_its_total_and_its_hours_with_their_lines():
    record = 'HORA="01" MONTO_HORARIO="1000.00" PRECIO="100" POTENCIA_MDA="10"'
    text = statement(invoice("participante", concept("A01010", "$1,000.00", record)))
    assert (
        read(text, "operating_day", "account_id", "system", "folio", "cycle")
        == [("2018-01-15", "G031001", "SIN", "A0101", "0")] * 2
    )
    assert read(text, "line", "reference_id", "hour", "amount_mxn", "quantity_mwh", "price") == [
        (3, None, None, 1000, None, None),
        (4, "U1", "1", 1000, 10, 100),
    ]


@pytest.mark.parametrize("total", ["70", "-70"])
@pytest.mark.parametrize("hours", [("100", "-30"), ("-100", "30")])
def test_what_cenace_invoices_is_a_charge_however_it_is_signed(total, hours):
    records = (f'HORA="{hour}" MONTO_HORARIO="{amount}"' for hour, amount in enumerate(hours, 1))
    assert amounts(invoice("CENACE", concept("B01010", total, *records))) == [(None, -70), ("1", -100), ("2", 30)]


def test_a_folio_on_both_invoices_is_netted():
    paid = invoice("participante", concept("B01010", "100", 'HORA="1" MONTO_HORARIO="100"'))
    charged = invoice("cenace", concept("B01010", "30", 'HORA="2" MONTO_HORARIO="30"'))
    assert amounts(paid, charged) == [(None, 70), ("1", 100), ("2", -30)]


def test_the_real_time_quantity_is_the_deviation():
    record = 'HORA="1" MONTO_HORARIO="2" POTENCIA_MTR="12" POTENCIA_MDA="10"'
    assert read(statement(invoice("participante", concept("B01010", "2", record))), "quantity_mwh")[1] == (2,)


@pytest.mark.parametrize(
    ("ful", "listed", "expected"),
    [
        ("20171204G031001-A01011", 1, ("2017-12-04", "1")),
        ("20170301G031001-A01015", 0, ("2017-03-01", "5")),
        ("-A01011", 1, ("2017-12-04", "1")),
        ("A0101", 2, ("2017-10-09", "2")),
        ("A0101", 3, ("2017-06-26", "3")),
    ],
)
def test_a_resettlement_belongs_to_the_day_that_it_settles(ful, listed, expected):
    text = statement(invoice("participante", concept(ful, "1"), cycle=listed))
    assert read(text, "operating_day", "cycle") == [expected]


@pytest.mark.parametrize(
    ("head", "account"),
    [('clv_participante="G031" clv_subcuenta="G031001"', "G031001"), ('FUECD="20180115C035002"', "C035002")],
)
def test_the_account_is_the_participant_and_its_sub_account(head, account):
    assert read(statement(invoice("cenace", concept("A01010", "1")), head=head), "account_id") == [(account,)]


def test_case_namespaces_encoding_and_attributes_for_elements_do_not_matter():
    text = """<?xml version="1.0" encoding="ISO-8859-1"?>
        <e:EstadoDeCuenta xmlns:e="urn:x" fuecd="20180115G031001"><Factura><Emisor>Participante</Emisor>
        <Concepto FUL="20180115g031001-a01010" MONTO_TOTAL=" 5.5 "><descripcion>Energía</descripcion>
        <Anexo><Registro><Hora>3</Hora><Monto_Horario>5.5</Monto_Horario></Registro></Anexo>
        </Concepto></Factura></e:EstadoDeCuenta>"""
    assert read(text, "folio", "hour", "amount_mxn") == [("A0101", None, 5.5), ("A0101", "3", 5.5)]


def one(*concepts):
    return statement(invoice("cenace", *concepts))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (one(concept("A01010", "1.234,5")), "line 3, column monto_total, value '1.234,5': It is not a number"),
        (one(concept("A01010", "1,234")), "line 3, column monto_total, value '1,234': It is not a number"),
        (one(concept("A01010", "NaN")), "value 'NaN': It is not a number"),
        (
            one(concept("A01010", "")),
            "line 3, column ful, value '20180115G031001-A01010': This <concepto> has no monto",
        ),
        (one(concept("A01010", "1", 'HORA="26" MONTO_HORARIO="1"')), "line 4, column HORA, value '26'"),
        (one(concept("ENERGIA", "1")), "line 3, column ful, value 'ENERGIA': It is not a FUL"),
        (one(concept("20181345G031001-A01010", "1")), "line 3, column ful, value '20181345': It is not a date"),
        (one(concept("-A01014", "1")), "Nothing says which day cycle 4 settles"),
        (one(concept("A01010", "1"), concept("A01010", "1")), "has this folio twice, here and in line 3"),
        (statement(invoice("CFE", concept("A01010", "1"))), "line 2, column emisor, value 'CFE'"),
        (statement(concept("A01010", "1")), "line 2: This <concepto> is in no <factura>"),
        (statement(head=""), "It names no account"),
        (one(concept("A01010", "1"))[:-30], "is cut off"),
        ("<Comprobante/>", "it has <Comprobante> and no <estadodecuenta>"),
    ],
)
def test_a_fault_is_named_with_its_line(text, message):
    with pytest.raises(Unreadable) as raised:
        read(text)
    assert message in str(raised.value)
