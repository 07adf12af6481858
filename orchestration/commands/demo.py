from pathlib import Path

import click

from cuadre.home import Home
from orchestration import options


@click.command("demo")
@options.home_path
@options.verbose
def command(home: Path | None, verbose: bool) -> None:
    """Make a home with a synthetic market, and run everything on it.

    With no home given and other files in the current folder, it goes in ./cuadre-demo.
    """
    from cuadre.demo.writer import is_demo
    from orchestration.demo.story import tell

    made = Home.at(home or ".")
    if home is None and any(made.root.iterdir()) and not is_demo(made):
        made = Home.at("cuadre-demo")
    if not is_demo(made) and any(path.exists() for path in (made.landing, made.settings_file, made.store)):
        raise click.UsageError(f"{made.root} is already a home. Give the demo a new folder with --home.")
    click.echo(f"Writing a synthetic market to {made.root}", err=True)
    tell(made, verbose)
