"""Settling the week."""

from cuadre import catalog, settings
from cuadre.demo.market import Market
from cuadre.feeds.landing import survey
from cuadre.home import Home
from cuadre.reports.summary import summary
from cuadre.warehouse.ledger import Ledger
from orchestration.commands.run import settle
from orchestration.demo.story import THE_WEEK, Scene


def _index_the_files(home: Home, _market: Market, _verbose: bool) -> str:
    survey(home, settings.load(home), catalog.feeds().values())
    return ""


def _settle_the_week(home: Home, market: Market, verbose: bool) -> str:
    before = Ledger.read(home)
    settle(home, market.days, verbose=verbose)
    return summary(Ledger.read(home), market.days, before)


SCENES = (
    Scene(12, _index_the_files, aside_until=THE_WEEK),
    Scene(THE_WEEK, _settle_the_week, (("ui", "the lineage, checks and runs"),)),
)
