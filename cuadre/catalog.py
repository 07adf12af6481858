"""Everything that the product declares, found by folder."""

from cuadre.calculation import Calculation, Collection, in_order
from cuadre.discovery import collect
from cuadre.feeds.declaration import Feed
from cuadre.pipeline import Pipeline
from cuadre.settlement.charge import Charge
from cuadre.warehouse.declaration import Table, View

_CALCULATING = ("cuadre.settlement", "cuadre.offers", "cuadre.dft.steps", "cuadre.markets")


def pipelines() -> dict[str, Pipeline]:
    return {pipeline.name: pipeline for pipeline in collect(Pipeline, "cuadre.pipelines")}


def feeds() -> dict[str, Feed]:
    return {feed.name: feed for feed in collect(Feed, "cuadre.feeds.definitions")}


def tables() -> dict[str, Table]:
    return {table.name: table for table in collect(Table, "cuadre.warehouse.tables")}


def views() -> dict[str, View]:
    return {view.name: view for view in collect(View, "cuadre.warehouse.tables")}


def charges() -> tuple[Charge, ...]:
    return collect(Charge, *_CALCULATING)


def feeds_of(pipeline: Pipeline) -> list[Feed]:
    return [feed for feed in feeds().values() if feed.pipeline == pipeline.name or feed.name in pipeline.shared_feeds]


def tables_of(pipeline: Pipeline) -> list[Table]:
    return [table for table in tables().values() if table.pipeline == pipeline.name]


def carried_into(pipeline: Pipeline) -> list[Table]:
    return [table for table in tables().values() if pipeline.name in table.carried_to]


def calculations_of(pipeline: Pipeline) -> list[Calculation]:
    """In the order in which they run."""
    own = [found for found in collect(Calculation, *_CALCULATING) if found.pipeline == pipeline.name]
    collections = [found for found in collect(Collection, *_CALCULATING) if found.pipeline == pipeline.name]
    return in_order([*own, *(collection.of(own) for collection in collections)])
