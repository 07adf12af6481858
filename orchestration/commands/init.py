from pathlib import Path

import click

from cuadre.home import Home
from orchestration import options


@click.command("init")
@options.home_path
def command(home: Path | None) -> None:
    """Make an empty home, with settings and a template for each feed.

    Nothing that is already there is changed.
    """
    from cuadre import catalog, settings
    from cuadre.feeds.templates import template

    made = Home.at(home or ".")
    for feed in catalog.feeds().values():
        if feed.reads:
            continue
        folder = made.landing / feed.name
        folder.mkdir(parents=True, exist_ok=True)
        if not any(folder.iterdir()):
            (folder / f"{feed.name}.csv").write_text(template(feed), encoding="utf-8")
    if not made.settings_file.exists():
        made.settings_file.write_text(settings.template(), encoding="utf-8")
    click.echo(
        f"Made a home in {made.root}\n\n"
        "Next:\n"
        "  1. Fill in landing/accounts/ and landing/resources/, and put CENACE's price files in landing/prices/.\n"
        "  2. Add meters, measurements and schedules. A template that stays empty adds nothing.\n"
        "  3. cuadre check\n"
        "  4. cuadre run --from YYYY-MM-DD"
    )
