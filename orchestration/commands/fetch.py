from datetime import date

import click

from cuadre.home import Home
from cuadre.market import MARKETS
from orchestration import options


@click.command("fetch")
@options.day_range
@options.in_home
@click.option("--market", type=click.Choice(MARKETS, case_sensitive=False), help="Only this market. Default: both.")
def command(home: Home, days: list[date], market: str | None) -> None:
    """Download CENACE's prices for the registered nodes and zones."""
    from cuadre import settings
    from cuadre.errors import CuadreError
    from cuadre.feeds.fetch import fetch, plan, wanted_places

    values = settings.load(home)
    places = wanted_places(home, values, days[0], days[-1])
    if not places:
        raise CuadreError("No resource is in force on those days. Put them in landing/resources/ first.")
    requests = plan(places, days[0], days[-1], [market] if market else MARKETS)
    saved = failed = 0
    for number, outcome in enumerate(fetch(home, values, requests), 1):
        click.echo(f"[{number}/{len(requests)}] {outcome}", err=True)
        saved += outcome.is_new
        failed += bool(outcome.failure)
    click.echo(f"New files in landing/prices/fetched: {saved}.")
    if failed:
        raise CuadreError(
            f"{failed} of {len(requests)} requests failed. What was saved is kept, so it is safe to repeat."
        )
