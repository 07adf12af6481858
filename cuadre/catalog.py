"""Everything that the product declares, found by folder."""

from cuadre.discovery import collect
from cuadre.feeds.declaration import Feed


def feeds() -> dict[str, Feed]:
    return {feed.name: feed for feed in collect(Feed, "cuadre.feeds.definitions")}
