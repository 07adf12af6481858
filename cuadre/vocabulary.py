"""Columns that mean the same in every feed and table."""

from cuadre.columns import Column
from cuadre.market import MARKETS, SYSTEMS

OPERATING_DAY = Column(
    "operating_day", "date", "The system's local date.", aliases=("fecha", "dia de operacion", "dia", "date")
)
HOUR = Column(
    "hour",
    "hour",
    "Elapsed hours of the day, from 1 to 23, 24 or 25.",
    minimum=1,
    maximum=25,
    aliases=("hora",),
)
INTERVAL = Column("interval", "integer", "The hour's 5-minute interval, 1 to 12.", minimum=1, maximum=12)
SYSTEM = Column("system", "code", "The interconnected system.", choices=SYSTEMS, aliases=("sistema",))
MARKET = Column(
    "market", "code", "Day-ahead (MDA) or real-time (MTR).", choices=MARKETS, aliases=("mercado", "proceso")
)
ACCOUNT_ID = Column(
    "account_id", "text", "The account.", references="accounts", aliases=("cuenta", "subcuenta", "account")
)
RESOURCE_ID = Column(
    "resource_id",
    "text",
    "The unit, load, import or export.",
    references="resources",
    aliases=("recurso", "unidad", "resource"),
)
NODE_ID = Column(
    "node_id",
    "text",
    "A NodoP or a load zone, spelled as in the prices.",
    aliases=("clave del nodo", "nodo", "nodop", "zona de carga", "node"),
)
VALID_FROM = Column(
    "valid_from", "date", "The first day in force.", aliases=("vigente desde", "desde", "fecha de inicio")
)
VALID_TO = Column(
    "valid_to",
    "date",
    "The last day in force. Empty has no end.",
    optional=True,
    aliases=("vigente hasta", "hasta", "fecha de fin"),
)
SOURCE_FILE = Column("source_file", "text", "The file that the row came from, relative to the home.")
SOURCE_LINE = Column("source_line", "integer", "The row's line in that file, from 1.")
INPUT_FILE = Column("input_file", "text", "The file of the input row behind a result, relative to the home.")
INPUT_LINE = Column("input_line", "integer", "That row's line in the file, from 1.")
VERSION = Column("version", "integer", "The published version that the row belongs to, from 1.")
