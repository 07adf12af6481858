"""The jobs of transmission rights, with a partition for each system and year."""

from collections.abc import Sequence

import dagster as dg

from cuadre import catalog
from cuadre.dft.periods import FIRST_YEAR, LAST_AUCTION_YEAR, LAST_YEAR
from cuadre.dft.reports import write_workbook
from cuadre.market import SYSTEMS
from cuadre.pipeline import Part
from cuadre.pipelines.dft import DFT, DFT_AUCTION, key_of
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.workspace import Workspace
from orchestration.assets.stage import Events, Plan
from orchestration.wiring import Wiring


def _years(last: int) -> dg.StaticPartitionsDefinition:
    """A system's years are consecutive, so that one run can take a span of them."""
    return dg.StaticPartitionsDefinition([key_of(s, year) for s in SYSTEMS for year in range(FIRST_YEAR, last + 1)])


def _workbooks(plan: Plan) -> Sequence[dg.AssetsDefinition]:
    spec = dg.AssetSpec(
        ["reports", "dft_workbook"],
        deps=[dg.AssetKey(["published", table.name]) for table in catalog.tables_of(DFT)],
        description="The workbook of each system and year (DFT 3.1.6), in `reports/dft/`.",
        group_name=plan.group("published"),
        kinds={"excel"},
    )

    def body(_: dg.AssetExecutionContext, workspace: Workspace, parts: Sequence[Part]) -> Events:
        ledger = Ledger.read(workspace.home)
        files = [write_workbook(ledger, part.key).name for part in parts]
        yield dg.MaterializeResult(asset_key=spec.key, metadata={"files": ", ".join(files)})

    return [plan.stage("workbooks", "writing the workbooks", [spec], body, audited=False)]


ALLOCATION = Wiring(
    DFT,
    "allocate_dft",
    "Allocates legacy transmission rights, checks them on the network, and publishes them with their workbook.",
    _years(LAST_YEAR),
    has_models=True,
    parts_per_run=lambda _: LAST_YEAR - FIRST_YEAR + 1,
    reports=_workbooks,
)

AUCTION = Wiring(
    DFT_AUCTION,
    "clear_dft",
    "Clears a year's auctions of transmission rights, and works out the rights of its funded expansions.",
    _years(LAST_AUCTION_YEAR),
    has_models=True,
)
