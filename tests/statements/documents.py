"""Statements in the layout that docs/statements.md describes, one element to a line."""

HEAD = 'FUECD="20180115G031001" clv_participante="G031" clv_subcuenta="001" clv_sistema="SIN" fecha_oper="2018/01/15"'


def statement(*invoices, head=HEAD):
    return f"<estadodecuenta {head}><liquidaciones>\n{''.join(invoices)}</liquidaciones></estadodecuenta>"


def invoice(issuer, *concepts, cycle=0):
    opening = f'<liquidacion num_liq="{cycle}"><facturas><factura emisor="{issuer}"><conceptos>'
    return f"{opening}\n{''.join(concepts)}</conceptos></factura></facturas></liquidacion>\n"


def concept(ful, total, *records, element="U1"):
    rows = "".join(f"<registro {record}/>\n" for record in records)
    annex = f'<anexos><anexo elemento="{element}"><registroshorarios>\n{rows}</registroshorarios></anexo></anexos>'
    ful = f"20180115G031001-{ful}" if len(ful) == 6 else ful
    return f'<concepto ful="{ful}"><monto_total>{total}</monto_total><iva>1</iva>{annex}</concepto>\n'
