import os
import shutil
from datetime import date

import pytest
from filelock import FileLock
from hypothesis import settings

from tests.harness import cuadre, one_unit

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

for name in ("CUADRE_HOME", "CUADRE_WORK_FOLDER"):
    os.environ.pop(name, None)


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """`once(name, build)` gives a folder that is built once for all workers. Do not change it: copy it."""
    base = tmp_path_factory.getbasetemp()
    root = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def built(name, build):
        folder, done, failed = (root / f"once-{name}{ending}" for ending in ("", ".done", ".failed"))
        with FileLock(root / f"once-{name}.lock"):
            if failed.exists():
                pytest.fail(f"Building {name} failed in an earlier test")
            if not done.exists():
                folder.mkdir()
                failed.touch()
                build(folder)
                failed.rename(done)
        return folder

    return built


@pytest.fixture(scope="session")
def demo(once):
    """The demo's home. What it printed is in `demo.txt`."""
    return once("demo", lambda home: (home / "demo.txt").write_text(cuadre(home, "demo"), encoding="utf-8"))


@pytest.fixture
def settled_home(once, tmp_path):
    """One's own copy of `one_unit`, published for 2018-01-15 and 16."""

    def build(home):
        one_unit(home, date(2018, 1, 15), date(2018, 1, 16))
        cuadre(home, "run", "--from", "2018-01-15", "--to", "2018-01-16")

    home = shutil.copytree(once("one-unit", build), tmp_path / "home")
    cuadre(home, "run", "--from", "2018-01-15", "--to", "2018-01-16")
    return home
