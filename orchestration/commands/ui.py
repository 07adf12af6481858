import os
import signal
import sys

import click

from cuadre.home import Home
from orchestration import options


@click.command("ui")
@options.in_home
@click.option("--port", type=click.IntRange(1, 65535), default=3000, show_default=True)
@options.verbose
def command(home: Home, port: int, verbose: bool) -> None:
    """Start the Dagster UI, with its schedules and sensors, on 127.0.0.1."""
    from cuadre import settings
    from orchestration.instance import dagster_home, environment

    settings.load(home)
    level = "info" if verbose else "warning"
    click.echo(f"Starting the UI at http://127.0.0.1:{port} (it takes a moment). Ctrl-C stops it.")
    arguments = ["dev", "--host", "127.0.0.1", "--port", str(port), "--module-name", "orchestration.definitions"]
    arguments += ["--log-level", level, "--code-server-log-level", level]
    variables = os.environ | environment(home)
    # Dagster imports from its working folder first, and the user's could hold anything.
    os.chdir(dagster_home(home))
    # A script's background job starts with SIGINT ignored, and Dagster would then ignore SIGTERM too.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.execve(sys.executable, [sys.executable, "-W", "ignore", "-m", "dagster", *arguments], variables)
