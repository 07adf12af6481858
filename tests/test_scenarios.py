"""Each `scenarios/<group>/given_<situation>` has its input in `when` and its expected rows in `then`.

A group's situations use different ids, days or systems, so that one run settles them all. Its `common` folder
holds the feeds that they share, and `days.txt` the first and last day.
"""

import shutil
from pathlib import Path

import pytest

from tests.harness import cuadre, differences

SCENARIOS = Path(__file__).with_name("scenarios")


def settle(group, home):
    for file in [*group.glob("common/*.csv"), *group.glob("given_*/when/*.csv")]:
        folder = home / "landing" / file.stem
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, folder / f"{file.relative_to(group).parts[0]}.csv")
    if (group / "cuadre.toml").exists():
        shutil.copy(group / "cuadre.toml", home)
    first, last = (group / "days.txt").read_text().split()
    cuadre(home, "run", "--from", first, "--to", last)


@pytest.mark.parametrize(
    "expected",
    sorted(SCENARIOS.glob("*/given_*/then/*.csv")),
    ids=lambda file: f"{file.parts[-4]}/{file.parts[-3]}/{file.stem}",
)
def test_scenario(expected, once):
    group = expected.parents[2]
    assert differences(once(group.name, lambda home: settle(group, home)), expected) == []
