"""Whatever happens while publishing, analysts see all of the old or all of the new."""

import shutil
import signal
import subprocess
import sys

import pytest

from tests.harness import ROOT, TOTALS, cuadre, edit, published
from tests.quick import audited, republish

DAYS = ("2018-01-15", "2018-01-16")
OLD = [(1, 343_600)] * 2
# One more MWh is sold at $1,000 in the MDA, and one fewer at $1,200 in the MTR.
NEW = [(2, 343_400)] * 2
PUBLISHER = [sys.executable, "-m", "tests.faults.publisher"]


@pytest.fixture
def work(settled_home, tmp_path):
    """A working folder, outside the home, that is ready to publish a second version of both days."""
    edit(settled_home, "schedules", "U1,A1,10", "U1,A1,11")
    workspace = audited(settled_home, *DAYS)
    workspace.close()
    return shutil.move(workspace.path.parent, tmp_path / "work")


def test_a_kill_between_any_two_steps(settled_home, work):
    def publisher(*fault):
        return subprocess.run([*PUBLISHER, settled_home, work, *fault], cwd=ROOT, check=False).returncode

    for function, call in (
        ("cuadre.warehouse.draft:sync", 2),  # within the first day's files
        ("cuadre.warehouse.draft:Draft.write", 2),  # between the days
        ("cuadre.warehouse.publish:_move_into_place", 2),
        ("cuadre.warehouse.ledger:Ledger.append", 1),
        ("cuadre.files:swap_in", 1),  # the new ledger is written, and not yet in place
        ("cuadre.warehouse.views:create_views", 1),  # the ledger has both days, and the views neither
        ("cuadre.warehouse.views:swap_in", 1),
    ):
        assert publisher("kill", function, str(call)) == -signal.SIGKILL, function
        assert published(settled_home, TOTALS) == OLD, function

    assert publisher("kill", "cuadre.warehouse.publish:remember", "1") == -signal.SIGKILL
    assert published(settled_home, TOTALS) == NEW
    assert publisher() == 0
    assert published(settled_home, TOTALS) == NEW
    assert not (settled_home / "store/pending").exists()


def test_a_full_disk(settled_home, work):
    # The small disk is mounted over the home in a namespace of the child's own, and goes when it ends.
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    mount = 'mount -t tmpfs -o size=16m none "$0"'
    if not shutil.which("unshare") or subprocess.run([*private, mount, work], check=False).returncode:
        pytest.skip("a small disk cannot be mounted here")
    copy = shutil.copytree(settled_home, work.parent / "copy", ignore=shutil.ignore_patterns("work", "dagster"))
    script = f'{mount} && cp -a "$1/." "$0" && shift && exec "$@"'

    done = subprocess.run(
        [*private, script, settled_home, copy, *PUBLISHER, settled_home, work, "fill"],
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=False,
    )

    tries = done.stdout.splitlines()
    assert done.returncode == 0, done.stderr
    assert (tries[0], tries[-1]) == ("full 1 1", "published 2 2")
    assert set(tries) <= {"full 1 1", "full 1 2", "full 2 2", "published 2 2"}


ANALYST = """
import sys, duckdb
db = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "read")
for statement in sys.stdin:
    print(db.execute(statement).fetchall(), flush=True)
"""


@pytest.mark.parametrize("access", ["read", "write"])
def test_an_analyst_with_the_file_open_blocks_nothing(settled_home, access):
    arguments = [sys.executable, "-c", ANALYST, settled_home / "cuadre.duckdb", access]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as analyst:

        def ask(statement):
            print(statement, file=analyst.stdin, flush=True)
            return analyst.stdout.readline()

        if access == "write":
            ask("create or replace view settlement_lines as from range(1)")
            assert (settled_home / "cuadre.duckdb.wal").exists()
        assert ask("select max(version) from settlement_days") == "[(1,)]\n"
        edit(settled_home, "schedules", "U1,A1,10", "U1,A1,11")

        republish(settled_home, *DAYS)

        assert published(settled_home, TOTALS) == NEW
        assert ask("select max(version) from settlement_days") == "[(1,)]\n"
        analyst.kill()
    assert published(settled_home, TOTALS) == NEW
    assert len(list(settled_home.glob(".cuadre/set-aside/*.wal"))) == (access == "write")


def test_a_log_that_an_analyst_leaves_later_is_set_aside_by_the_next_command(settled_home):
    script = (
        "import os, sys, duckdb; db = duckdb.connect(sys.argv[1]); db.sql('drop view settlement_lines'); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", script, settled_home / "cuadre.duckdb"], check=True)

    cuadre(settled_home, "check")

    assert published(settled_home, TOTALS) == OLD
