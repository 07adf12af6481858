"""CENACE's catalogue of nodes."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime

from cuadre.columns import Column
from cuadre.feeds.declaration import Feed
from cuadre.feeds.layout import Facts, Layout
from cuadre.feeds.spelling import fold
from cuadre.vocabulary import NODE_ID, SYSTEM


class Catalogue(Layout):
    """Its version is in its sheet's name (`V20260520`), or else in the file's."""

    def facts(self, path: str, titles: Sequence[str]) -> Facts:
        for text in (*titles, path.rpartition("/")[2]):
            if found := re.search(r"(?<!\d)(20\d\d)[-_ ]?(\d\d)[-_ ]?(\d\d)(?!\d)", text):
                with suppress(ValueError):
                    return Facts(published=datetime(int(found[1]), int(found[2]), int(found[3])))
        return Facts()

    def respell(self, column: str, text: str) -> str:
        return "" if fold(text) == "noaplica" and column not in ("node_id", "system") else text


def _described(name: str, description: str, *aliases: str) -> Column:
    return Column(name, "text", description, optional=True, aliases=aliases)


NODES = Feed(
    "nodes",
    "CENACE's catalogue of NodosP, as downloaded. With several, each node is as in the newest that has it.",
    (
        NODE_ID.but(description="The NodoP's key.", aliases=("clave", "clave del nodo", "clave nodop", "nodop")),
        SYSTEM,
        _described("name", "The node's name.", "nombre", "nombre nodop"),
        _described("load_zone", "The load zone that it belongs to.", "zona de carga"),
        Column(
            "voltage_kv",
            "decimal",
            "Its voltage.",
            optional=True,
            minimum=0,
            aliases=("nivel de tension", "tension", "voltage"),
        ),
        _described("region", "Its regional control centre.", "centro de control regional"),
        _described("transmission_region", "Its transmission region in PRODESEN.", "region de transmision"),
        _described("state", "The state that it is in.", "entidad federativa", "estado"),
        _described("municipality", "The municipality that it is in.", "municipio"),
    ),
    key=("node_id",),
    used_rows="from raw_nodes where false",
    layout=Catalogue(),
)
