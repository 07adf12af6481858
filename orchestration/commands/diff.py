import re
from datetime import date

import click

from cuadre.home import Home
from orchestration import options


def _version_or_cycle(text: str) -> dict[str, int]:
    found = re.fullmatch(r"([vc])([0-9]{1,6})", text.lower())
    if not found:
        raise ValueError(f"{text!r} is neither a version, such as v2, nor a closed cycle, such as c0.")
    return {"version" if found[1] == "v" else "cycle": int(found[2])}


@click.command("diff")
@click.option("--day", type=options.Day(), required=True, help="The operating day, as YYYY-MM-DD.")
@click.option("--before", type=_version_or_cycle, metavar="vN|cN", help="A version or cycle. Default: the one before.")
@click.option("--after", type=_version_or_cycle, metavar="vN|cN", help="Another. Default: the current version.")
@click.option("--account", help="Only this account's lines.")
@click.option(
    "--limit", type=click.IntRange(min=0), help="Lines and input rows to list. Default: 20, or all in JSON. 0 is all."
)
@click.option("--json", "as_data", is_flag=True, help="As JSON.")
@options.in_home
def command(
    home: Home,
    day: date,
    before: dict[str, int] | None,
    after: dict[str, int] | None,
    account: str | None,
    limit: int | None,
    as_data: bool,
) -> None:
    """Show what moved between two versions or cycles of a day, and why."""
    from cuadre.reports.outcomes import SHOWN, diff_text
    from cuadre.reports.values import as_json
    from cuadre.statements.diff import diff
    from cuadre.statements.versions import Stored, day_version
    from cuadre.warehouse.ledger import Ledger

    ledger = Ledger.read(home)
    later = day_version(ledger, day, **after or {})
    earlier = day_version(ledger, day, **before or {"version": max(1, later.number - 1)})
    most = SHOWN if limit is None and not as_data else limit or None
    with Stored(ledger, earlier) as old, Stored(ledger, later) as new:
        found = diff(old, new, account, most)
    click.echo(as_json(vars(found)) if as_data else diff_text(found, most))
