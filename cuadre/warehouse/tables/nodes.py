"""The node catalogue."""

from cuadre.feeds.definitions.nodes import NODES as NODE_FEED
from cuadre.vocabulary import SOURCE_FILE, SOURCE_LINE
from cuadre.warehouse.declaration import Table

NODES = Table(
    "nodes",
    "One row for each NodoP in CENACE's catalogue, as of the last run.",
    (*NODE_FEED.columns, SOURCE_FILE, SOURCE_LINE),
    source=NODE_FEED.table,
    pipeline="nodes",
)
