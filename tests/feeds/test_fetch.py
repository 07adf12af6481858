"""`fetch`, against a loopback server that answers as the services' manuals say."""

import json
import threading
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

import pytest
from click.testing import CliRunner

from cuadre.errors import CuadreError
from cuadre.feeds.fetch import fetch, plan, wanted_places
from cuadre.market import days_between
from orchestration.commands.fetch import command

DAY = date(2024, 3, 1)
NODE = ("SIN", "01AAA-230", False)


class Service(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.paths.append(self.path)
        if self.server.script:
            self.server.script.pop(0)(self)
        else:
            self.answer(200, self.prices())

    def prices(self):
        _, service, _, system, market, places, *days, _ = self.path.split("/")
        days = days_between(date(*map(int, days[:3])), date(*map(int, days[3:])))
        places = unquote(places).split(",")
        assert len(days) <= 7
        assert len(places) <= {"SWPML": 20, "SWPEND": 10}[service]
        key, price, space = ("clv_nodo", "pml", "-") if service == "SWPML" else ("zona_carga", "pz", " ")
        parts = {price + part: self.server.price for part in ("", "_ene", "_per", "_cng")}
        hours = [{"fecha": str(day), "hora": "1", **parts} for day in days]
        results = [{key: place.replace("-", space), "Valores": hours} for place in places if place != "00NO-1"]
        return json.dumps({"proceso": market, "sistema": system, "Resultados": results, "status": "OK"})

    def answer(self, status, text="", **headers):
        self.send_response(status)
        for name, value in {"Content_Length": len(text), **headers}.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server(folder, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Service) as running:
        running.paths, running.script, running.price, running.pauses = [], [], "10.5", []
        running.done = threading.Event()
        running.fetch = lambda places=(NODE,), last=DAY: list(
            fetch(folder.home, folder.settings, plan(places, DAY, last, ["MDA"]), running.pauses.append)
        )
        folder.settings["fetch.base_url"] = f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=(0.005,), daemon=True).start()
        yield running
        running.done.set()
        running.shutdown()


def test_many_places_and_days_are_split_within_the_limits(folder, server):
    nodes = [("SIN", f"01N{n}-115", False) for n in range(21)]
    zones = [("BCS", f"LA PAZ {letter}", True) for letter in "ABCDEFGHIJÑ"]
    outcomes = server.fetch(nodes + zones, date(2024, 3, 8))
    assert [outcome.is_new for outcome in outcomes] == [True] * 8
    assert "/SWPEND/SIM/BCS/MDA/LA-PAZ-%C3%91/2024/03/08/2024/03/08/JSON" in server.paths
    assert folder.rows("prices", "count(*), count(distinct node_id), max(node_id)") == [("256", "32", "LA PAZ Ñ")]


def test_the_registered_places_in_force_are_wanted(folder):
    folder.put(
        "resources/a.csv",
        "resource_id,kind,system,node_id,account_id,capacity_mw,valid_from,valid_to\n"
        "U1,unit,SIN,01AAA-230,A,1,2016-01-01,\nU2,unit,SIN,01AAA-230,A,1,2016-01-01,\n"
        "U3,unit,SIN,01OLD-230,A,1,2016-01-01,2020-01-01\nL1,load,BCS,LA PAZ,A,1,2024-03-01,\n",
    )
    assert wanted_places(folder.home, folder.settings, DAY, DAY) == [("BCS", "LA PAZ", True), NODE]


def test_fetching_again_adds_a_file_only_if_the_prices_changed_and_it_wins(folder, server):
    assert [server.fetch()[0].is_new for _ in range(2)] == [True, False]
    server.price = "11"
    assert server.fetch()[0].is_new
    assert folder.column("prices", "pml") == ["11.000000"]


def test_no_data_yet_and_a_place_with_no_prices_are_told(folder, server):
    server.script = [lambda reply: reply.answer(204)]
    (outcome,) = server.fetch()
    assert (outcome.file, outcome.failure) == (None, None)
    assert server.fetch([NODE, ("SIN", "00NO-1", False)])[0].lacking == ("00NO-1",)


def test_passing_faults_are_retried_with_growing_pauses(folder, server):
    folder.settings |= {"fetch.timeout_seconds": 0.3, "fetch.attempts": 6}
    server.script = [
        lambda reply: reply.answer(403),
        lambda reply: reply.answer(429, Retry_After=9999),
        lambda reply: reply.answer(200, reply.prices()[:50], Content_Length=5000),
        lambda reply: reply.answer(200, '{"Message": "An error has occurred."}'),
        lambda reply: server.done.wait(30),
    ]
    assert server.fetch()[0].rows == 1
    assert server.pauses == [2, 60, 8, 16, 32]


@pytest.mark.parametrize(
    ("answer", "cause", "attempts"),
    [
        (lambda reply: reply.answer(500), "HTTP 500", 4),
        (lambda reply: reply.answer(404), "HTTP 404", 1),
        (lambda reply: reply.answer(302, Location="/elsewhere"), "HTTP 302", 1),
        (lambda reply: reply.answer(200, "<html>Mantenimiento</html>"), "no prices", 4),
        (lambda reply: reply.answer(200, reply.prices().replace("MDA", "MTR")), "not asked for", 1),
        (lambda reply: reply.answer(200, reply.prices().replace("10.5", "")), "no number", 1),
    ],
)
def test_a_failure_is_bounded_and_leaves_no_file(folder, server, answer, cause, attempts):
    server.script = [answer] * 100
    outcomes = server.fetch(last=date(2024, 4, 30))
    assert cause in outcomes[0].failure
    assert "Not tried" in outcomes[-1].failure
    assert len(server.paths) == 3 * attempts
    assert not folder.home.landing.exists()


def test_the_base_url_must_be_http(folder, server):
    folder.settings["fetch.base_url"] = folder.home.root.as_uri()
    with pytest.raises(CuadreError, match="must start with https"):
        server.fetch()


def test_the_command_reports_each_request_and_fails_if_one_does(registered, server):
    registered.home.settings_file.write_text(f'[fetch]\nbase_url = "{registered.settings["fetch.base_url"]}"\n')
    arguments = ["--home", str(registered.home.root), "--from", str(DAY), "--market", "mtr"]
    server.script = [lambda reply: reply.answer(404)]
    failed = CliRunner().invoke(command, arguments)
    assert "[1/2] BCA MTR, 2024-03-01 to 2024-03-01, 07AAA-230: HTTP 404" in failed.output
    assert str(failed.exception).startswith("1 of 2 requests failed")
    again = CliRunner().invoke(command, arguments)
    assert (again.exit_code, again.stdout) == (0, "New files in landing/prices/fetched: 1.\n")
    assert registered.rows("prices", "market, node_id") == [("MTR", "01AAA-230"), ("MTR", "07AAA-230")]
