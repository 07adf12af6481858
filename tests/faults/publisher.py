"""A real process that publishes a prepared working database, and can be made to die at a given step.

python -m tests.faults.publisher HOME WORK_FOLDER [kill FUNCTION CALL | fill]
"""

import importlib
import os
import shutil
import signal
import sys
from itertools import count
from pathlib import Path

import duckdb

from cuadre.home import Home
from cuadre.pipelines.daily import DAY
from cuadre.warehouse import views
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.publish import publish
from cuadre.warehouse.workspace import Workspace

PARTS = [DAY.part("2018-01-15"), DAY.part("2018-01-16")]


def die_before(function, call):
    module, _, name = function.partition(":")
    *owners, name = name.split(".")
    owner = importlib.import_module(module)
    for step in owners:
        owner = getattr(owner, step)
    real, calls = getattr(owner, name), count(1)

    def dying(*arguments, **options):
        if next(calls) == call:
            os.kill(os.getpid(), signal.SIGKILL)
        return real(*arguments, **options)

    setattr(owner, name, dying)


def publish_on_a_filling_disk(workspace):
    """Leaves ever more room, and prints the versions that analysts and the ledger have after each try."""
    home = workspace.home
    views.refresh(home)
    filler = home.root / "filler"
    for room in (0, 8, 32, 64, 128, 256, 4096):
        filler.write_bytes(b"")
        filler.write_bytes(bytes(shutil.disk_usage(home.root).free - room * 1024))
        try:
            publish(workspace, DAY, PARTS)
            outcome = "published"
        except (OSError, duckdb.Error) as error:
            outcome = "full" if "No space left" in str(error) else repr(error)
        with duckdb.connect(home.database, read_only=True) as db:
            seen = db.sql("select distinct version from settlement_lines").fetchall()
        numbers = {version.number for version in Ledger.read(home).current("day").values()}
        print(outcome, *(number for (number,) in seen), *numbers)


if __name__ == "__main__":
    home, folder, *fault = sys.argv[1:]
    workspace = Workspace(Home.at(home), Path(folder))
    if fault == ["fill"]:
        publish_on_a_filling_disk(workspace)
    else:
        if fault:
            die_before(fault[1], int(fault[2]))
        publish(workspace, DAY, PARTS)
