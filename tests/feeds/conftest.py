"""A home to put files in, and what the reader makes of them."""

from dataclasses import dataclass
from datetime import date

import pytest

from cuadre import catalog, settings
from cuadre.feeds.landing import survey
from cuadre.feeds.load import load
from cuadre.home import Home
from cuadre.warehouse.engine import connect_for_work

RESOURCES = """resource_id,kind,system,node_id,account_id,capacity_mw,valid_from
U1,unit,SIN,01AAA-230,A1,100,2016-01-01
U2,unit,BCA,07AAA-230,A1,100,2016-01-01
"""
METERS = """meter_id,resource_id,role,minutes,valid_from
M1,U1,main,5,2016-01-01
M-15,U1,backup,15,2016-01-01
H1,U1,scada,60,2016-01-01
T1,U2,main,5,2016-01-01
TH,U2,backup,60,2016-01-01
"""


@dataclass
class Folder:
    home: Home
    db: object
    settings: dict

    def put(self, path, content):
        file = self.home.landing / path
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return file

    def register(self):
        self.put("resources/r.csv", RESOURCES)
        self.put("meters/m.csv", METERS)
        assert self.load("resources") + self.load("meters") == []
        return self

    def survey(self, feed):
        return survey(self.home, self.settings, [_feed(feed)])

    def load(self, feed, first=None, last=None):
        days = [day and date.fromisoformat(day) for day in (first, last or first)]
        return load(self.db, self.survey(feed), [_feed(feed)], *days)

    def rows(self, feed, columns="* exclude (source_file, source_line)", first=None, last=None):
        """A feed's rows as text, which must load with no problem."""
        assert [str(problem) for problem in self.load(feed, first, last)] == []
        chosen = f"from (select {columns} from {_feed(feed).table} order by all) select columns(*)::varchar"
        return self.db.execute(chosen).fetchall()

    def column(self, feed, name, first=None):
        """One column, in the order of the files."""
        assert [str(problem) for problem in self.load(feed, first)] == []
        query = f"select {name}::varchar from {_feed(feed).table} order by source_file, source_line"
        return [value for (value,) in self.db.execute(query).fetchall()]

    def problem(self, feed, first=None):
        """The only problem."""
        (problem,) = self.load(feed, first)
        return problem


def _feed(feed):
    return catalog.feeds()[feed] if isinstance(feed, str) else feed


@pytest.fixture(scope="session")
def reader_db():
    return connect_for_work()


@pytest.fixture
def folder(tmp_path, reader_db):
    return Folder(Home.at(tmp_path), reader_db, dict(settings.defaults()))


@pytest.fixture
def registered(folder):
    """With units in the SIN and BCA, and meters of each spacing."""
    return folder.register()
