"""The empty file that `cuadre init` leaves in each feed's folder."""

from cuadre.feeds.declaration import Feed


def template(feed: Feed) -> str:
    """A CSV header with all the feed's columns."""
    return ",".join(column.name for column in feed.columns) + "\n"
