"""CENACE's files, and the hook for other layouts."""

import csv
import json
import shutil
from decimal import Decimal

import pytest

from cuadre.columns import Column
from cuadre.feeds.declaration import Feed
from cuadre.feeds.layout import Layout, Rows, Unreadable
from tests.harness import shared

HEADER = (
    "Hora,Zona de Carga,Precio Zonal  ($/MWh),Componente energia  ($/MWh),Componente perdidas  ($/MWh),"
    "Componente Congestion  ($/MWh),\n"
)
KEY = "operating_day, market, system"


def daily(pml, made="19/Junio/2017 12:03:36"):
    return (
        "Precios de Energia en Nodos Distribuidos del MDA\nSistema Interconectado Baja California Sur\n"
        f"Fecha: 20/Junio/2017\nArchivo descargado (Area Publica) creado el {made} hrs.\n"
        f"{HEADER}1,LA PAZ,{pml},1,-.17,0\n"
    )


def test_titles_outrank_the_name(folder):
    folder.put("prices/SIN/26_19-06-2017_12-03-36_BCA_PreciosMTR.csv", daily(5))
    assert folder.rows("prices") == [
        ("2017-06-20", "1", "MDA", "BCS", "LA PAZ", "5.000000", "1.000000", "-0.170000", "0.000000")
    ]


def test_the_quoted_layout_of_2025(folder):
    titles = '"Precios del\tMTR (Calculo\rExPost)"\n"Sistema Baja California"\n"Dia de Operacion: 09/jul/2025"\n'
    header = ",".join(f'" {name}"' for name in HEADER.split(",")[:-1])
    folder.put("prices/a.csv", f'{titles}"Datos horarios:"\n{header}\n"1","TIJUANA","   10500.10","1","2","3"\n')
    assert folder.rows("prices", f"{KEY}, pml, source_line") == [("2025-07-09", "MTR", "BCA", "10500.100000", "6")]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("PreciosNodosDistrib SIN MTR_Expost Dia 2017-06-12 v2017 06 19_15 53 13 (1).csv", "2017-06-12"),
        ("26_19-06-2017_14-30-05_SIN_PreciosNodosDistribuidosMTR.csv", None),
        ("precios sin revisar MTR Dia 2017-06-12.csv", None),
    ],
)
def test_the_name_stands_in_for_titles_that_were_cut_off(folder, name, expected):
    folder.put(f"prices/{name}", HEADER + "1,LEON,1,1,0,0\n")
    if expected:
        assert folder.rows("prices", KEY) == [(expected, "MTR", "SIN")]
    else:
        assert "no column for" in folder.problem("prices").cause


def test_a_fecha_column_outranks_the_title(folder):
    titles = "Precios del MDA\nSistema Interconectado Nacional\nMes de Enero de 2016\nFecha: 01/Enero/2016\n"
    folder.put("prices/a.csv", f"{titles}Fecha,{HEADER}1/2/2017,1,LEON,1,1,0,0\n")
    assert folder.column("prices", "operating_day") == ["2017-01-02"]


def test_a_price_with_no_publication_time_is_never_superseded_in_silence(folder):
    folder.put("prices/a BCS MDA Dia 2017-06-20.csv", HEADER + "1,LA PAZ,1,1,-.17,0\n")
    folder.put("prices/b.csv", daily(1))
    folder.put("prices/c.csv", daily(2, made="21/Junio/2017 08:00:00"))
    assert "prices/a BCS" in folder.problem("prices").cause


def test_the_later_publication_wins_and_a_correction_beats_it(folder):
    folder.put("prices/z.csv", daily(1))
    folder.put("prices/a.csv", daily(2, made="21/Junio/2017 08:00:00"))
    assert folder.column("prices", "pml") == ["2.000000"]
    folder.put("prices/m v2017 06 22_00 00 01.csv", daily(3))
    assert folder.column("prices", "pml") == ["3.000000"]
    typed = "operating_day,hour,market,system,node_id,pml,energy,losses,congestion\n"
    typed += "2017-06-20,1,MDA,BCS,LA PAZ,4,4,0,0\n"
    folder.put("prices/typed.csv", typed)
    assert "conflicts" in folder.problem("prices").cause
    folder.put("prices/corrections/typed.csv", typed)
    assert folder.column("prices", "pml") == ["4.000000"]


HOUR = {"fecha": "2024-03-05", "hora": "1", "pml": "1.234", "pml_ene": "1", "pml_per": "0", "pml_cng": "-.5"}
REPLY = {"proceso": "MTR", "sistema": "SIN", "Resultados": [{"clv_nodo": "01AAA-85", "Valores": [HOUR]}]}
XML = (
    '<?xml version="1.0" encoding="utf-16"?>\n'
    '<Reporte xmlns="urn:a"><proceso>MTR</proceso><sistema>SIN</sistema>\n'
    "<Resultados><Nodo><clv_nodo>01AAA-85</clv_nodo><Valores>\n<Valor>"
    + "".join(f"<{name}>{value}</{name}>" for name, value in HOUR.items())
    + "</Valor></Valores></Nodo></Resultados><status>OK</status></Reporte>"
)


@pytest.mark.parametrize(
    ("content", "line"),
    [(json.dumps(REPLY, indent=1).encode("utf-8-sig"), 10), (XML, 4), (XML.encode("utf-16"), 4)],
)
def test_a_saved_reply(folder, content, line):
    folder.put("prices/reply", content)
    assert folder.rows("prices", f"{KEY}, node_id, pml, congestion, source_line") == [
        ("2024-03-05", "MTR", "SIN", "01AAA-85", "1.234000", "-0.500000", str(line))
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"Message": "An error has occurred."}', "error from the price service"),
        (json.dumps({**REPLY, "status": "ERROR"}), "error from the price service"),
        (json.dumps(REPLY)[:-9], "cut off"),
        (XML[:-9], "cut off"),
        ("<html><body>403</body></html>", "not a reply"),
        ('{"Resultados": [1]}', "not laid out"),
        ("[" * 100_000, "nested"),
        ("<a>" * 100_000, "nested"),
        ('<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', "entities"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_reply_is_refused(folder, content, cause):
    folder.put("prices/reply", content)
    assert cause in folder.problem("prices").cause


def test_every_real_price_file_reads_whole(folder):
    shutil.copytree(shared("data", "prices"), folder.home.landing / "prices")
    assert folder.load("prices") == []
    expected = {}
    for file in shared("data", "prices").iterdir():
        rows = [row for row in csv.reader(file.read_text().splitlines()) if row[0][0].isdigit()]
        expected[f"landing/prices/{file.name}"] = len(rows), sum(Decimal(row[-4]) for row in rows)
    found = folder.db.execute("select source_file, (count(*), sum(pml)) from raw_prices group by 1").fetchall()
    assert dict(found) == expected


def test_the_real_replies_and_catalogues(folder):
    shutil.copytree(shared("data", "webservice"), folder.home.landing / "prices")
    assert folder.rows("prices", "distinct node_id, count(*) over (partition by node_id)")[:2] == [
        ("01OLI-230", "23"),
        ("01PLO-115", "24"),
    ]
    shutil.copytree(shared("data", "nodes"), folder.home.landing / "nodes")
    nodes = {row[0]: row[1:] for row in folder.rows("nodes", "node_id, system, load_zone, voltage_kv, source_file")}
    assert nodes["01AAN-85"][:3] == ("SIN", "CENTRO ORIENTE", "85.000000")
    assert nodes["09LBR-230"][1] is None
    assert sum("v2026" in node[-1] for node in nodes.values()) == 2603


def test_the_newest_catalogue_wins(folder):
    header = "SISTEMA,ZONA DE CARGA,CLAVE\n"
    folder.put("nodes/z (v2020-01-28).csv", header + "SIN,LEON,03A-115\nSIN,No Aplica,03B-115\n")
    folder.put("nodes/a_v2026-05-20.csv", header + "SIN,CELAYA,03A-115\n")
    assert folder.rows("nodes", "node_id, load_zone") == [("03A-115", "CELAYA"), ("03B-115", None)]


class Assignments(Layout):
    def rows(self, content, path):
        if not content.startswith(b"%"):
            return None
        if b"=" not in content:
            raise Unreadable("It assigns nothing", line=1)
        lines = enumerate(content.decode().splitlines(), 1)
        return Rows(("id", "value"), [(number, line.split("=")) for number, line in lines if "=" in line])


def test_a_feed_declares_its_own_layout(folder):
    columns = Column("id", "text", ""), Column("value", "decimal", "")
    feed = Feed("pairs", "", columns, key=("id",), layout=Assignments())
    folder.put("pairs/a.m", "%\n\na=1.234\n")
    folder.put("pairs/b.csv", "id,value\nb,2\n")
    assert folder.rows(feed, "id, value, source_line") == [("a", "1.234000", "3"), ("b", "2.000000", "2")]
    folder.put("pairs/c.m", "%\nc=x\n")
    folder.put("pairs/d.m", "%")
    assert [(p.file, p.line) for p in folder.load(feed)] == [
        ("landing/pairs/c.m", 2),
        ("landing/pairs/d.m", 1),
    ]
