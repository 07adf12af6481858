"""Settling the week."""

from cuadre.demo.market import Market
from cuadre.home import Home
from cuadre.reports.summary import summary
from cuadre.warehouse.ledger import Ledger
from orchestration.commands.run import settle
from orchestration.demo.story import Scene


def _settle_the_week(home: Home, market: Market, verbose: bool) -> str:
    before = Ledger.read(home)
    settle(home, market.days, verbose=verbose)
    return summary(Ledger.read(home), market.days, before)


WEEK = Scene(50, _settle_the_week, (("ui", "the lineage, checks and runs"),))
