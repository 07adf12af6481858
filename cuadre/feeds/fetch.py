"""Downloading prices from CENACE's web services, SW-PML and SW-PEND, into `landing/prices`."""

import hashlib
import http.client
import re
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit
from zoneinfo import ZoneInfo

from cuadre import __version__, catalog
from cuadre.errors import BadData, CuadreError
from cuadre.feeds import limits
from cuadre.feeds.landing import survey
from cuadre.feeds.layout import Unreadable
from cuadre.feeds.layouts.replies import rows_of_reply
from cuadre.feeds.load import load
from cuadre.files import write_atomically
from cuadre.home import Home
from cuadre.market import MARKETS, TIME_ZONES, days_between
from cuadre.settings import Settings
from cuadre.warehouse.engine import connect_for_work

DAYS_PER_REQUEST = 7
PLACES_PER_REQUEST = {"SWPML": 20, "SWPEND": 10}
FIRST_PAUSE_SECONDS = 2.0
LONGEST_PAUSE_SECONDS = 60.0
FAILURES_IN_A_ROW = 3
_PASSING_STATUSES = (403, 408, 429, 500, 502, 503, 504)
_NODE_COLUMNS = ("node_id", "origin_node_id", "destination_node_id")
_FEEDS_WITH_NODES = ("resources", "bilaterals", "dft_holdings", "distributed_nodes")


@dataclass(frozen=True)
class Request:
    service: str
    system: str
    market: str
    places: tuple[str, ...]
    """Nodes or load zones."""
    first: date
    last: date

    def url(self, base: str) -> str:
        places = ",".join(quote(place.replace(" ", "-"), safe="") for place in self.places)
        days = f"{self.first:%Y/%m/%d}/{self.last:%Y/%m/%d}"
        return f"{base.rstrip('/')}/{self.service}/SIM/{self.system}/{self.market}/{places}/{days}/JSON"

    @property
    def stem(self) -> str:
        digest = hashlib.sha256(",".join(self.places).encode()).hexdigest()[:8]
        return f"{self.service} {self.system} {self.market} {self.first} {self.last} {digest}"

    def __str__(self) -> str:
        more = f" and {len(self.places) - 1} more" if len(self.places) > 1 else ""
        return f"{self.system} {self.market}, {self.first} to {self.last}, {self.places[0]}{more}"


@dataclass(frozen=True)
class Outcome:
    request: Request
    file: Path | None = None
    """None if there are no prices yet, or on failure."""
    rows: int = 0
    is_new: bool = False
    failure: str | None = None
    lacking: tuple[str, ...] = ()
    """Places of which a reply with prices has none."""

    def __str__(self) -> str:
        if self.failure or not self.file:
            return f"{self.request}: {self.failure or 'no prices yet'}"
        lacking = f"; none for {', '.join(self.lacking)}" if self.lacking else ""
        return f"{self.request}: {self.rows:,} prices{'' if self.is_new else ', unchanged'}{lacking}"


class _Failure(Exception):
    def __init__(self, cause: str, may_pass: bool = True, pause: float = 0) -> None:
        super().__init__(cause)
        self.may_pass, self.pause = may_pass, pause


def wanted_places(home: Home, settings: Settings, first: date, last: date) -> list[tuple[str, str, bool]]:
    """The system and id of each node or zone that those days are settled at, and whether it is a zone."""
    known = catalog.feeds()
    feeds = [known[name] for name in _FEEDS_WITH_NODES if name in known]
    with connect_for_work() as db:
        if problems := load(db, survey(home, settings, feeds), feeds, first, last):
            raise BadData(problems)
        used = []
        for feed in feeds:
            names = [column.name for column in feed.columns]
            when = "valid_from <= $last and coalesce(valid_to, $last) >= $first" if feed.is_registry else "true"
            columns = [name for name in _NODE_COLUMNS if name in names and "system" in names]
            used += [f"select system, {name} as node_id from {feed.table} where {when}" for name in columns]
        places = "from used"
        if "distributed_nodes" in known:
            # A participant's own distributed node has no published price, but its members have.
            places = """
                select system, coalesce(member_node_id, node_id) as node_id
                from used left join raw_distributed_nodes using (node_id)
            """
        return db.execute(
            f"with used as ({' union '.join(used)}) "
            f"select distinct system, node_id, is_load_zone(node_id) from ({places}) order by all",
            {"first": first, "last": last},
        ).fetchall()


def plan(
    places: Iterable[tuple[str, str, bool]], first: date, last: date, markets: Sequence[str] = MARKETS
) -> list[Request]:
    """Requests within the services' limits: 7 days, and 20 nodes or 10 zones."""
    groups: dict[tuple[str, str], list[str]] = {}
    for system, place, is_zone in sorted(set(places)):
        groups.setdefault(("SWPEND" if is_zone else "SWPML", system), []).append(place)
    return [
        Request(service, system, market, tuple(names[at : at + PLACES_PER_REQUEST[service]]), start, end)
        for start in days_between(first, last)[::DAYS_PER_REQUEST]
        for end in [min(start + timedelta(days=DAYS_PER_REQUEST - 1), last)]
        for market in markets
        for (service, system), names in groups.items()
        for at in range(0, len(names), PLACES_PER_REQUEST[service])
    ]


def fetch(
    home: Home, settings: Settings, requests: Sequence[Request], pause: Callable[[float], None] = time.sleep
) -> Iterator[Outcome]:
    """Makes the requests one at a time, and gives up if several in a row fail."""
    base = settings["fetch.base_url"]
    if not re.fullmatch(r"https?://[^/\s]+(/[!-~]*)?", base):
        raise CuadreError(f"fetch.base_url must start with https:// or http://, and is {base!r}.")
    failures = 0
    for request in requests:
        if failures == FAILURES_IN_A_ROW:
            yield Outcome(request, failure=f"Not tried, as {failures} requests in a row had failed")
            continue
        outcome = _with_retries(home, settings, request, pause)
        failures = failures + 1 if outcome.failure else 0
        yield outcome


def _with_retries(home: Home, settings: Settings, request: Request, pause: Callable[[float], None]) -> Outcome:
    attempt = 1
    while True:
        try:
            content = _download(request.url(settings["fetch.base_url"]), settings["fetch.timeout_seconds"])
            return _save(home, request, content) if content else Outcome(request)
        except _Failure as failure:
            if not failure.may_pass or attempt == settings["fetch.attempts"]:
                return Outcome(request, failure=f"{failure} (attempt {attempt})")
            pause(min(max(FIRST_PAUSE_SECONDS * 2 ** (attempt - 1), failure.pause), LONGEST_PAUSE_SECONDS))
            attempt += 1


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """Prices come from the host that the user named, or not at all."""

    def redirect_request(self, *args: Any, **kwargs: Any) -> None:
        return None


def _download(url: str, timeout: float) -> bytes:
    """The reply, which is empty where the service has no data."""
    deadline = time.monotonic() + timeout
    asked = urllib.request.Request(url, headers={"User-Agent": f"cuadre/{__version__}"})
    content = bytearray()
    try:
        with urllib.request.build_opener(_NoRedirects).open(asked, timeout=timeout) as reply:
            while block := reply.read1(2**16):
                content += block
                if len(content) > limits.DOCUMENT_BYTES:
                    raise _Failure("The reply is far larger than any list of prices", may_pass=False)
                if time.monotonic() > deadline:
                    raise TimeoutError("timed out")
            if reply.length or (not content and reply.status != http.HTTPStatus.NO_CONTENT):
                raise _Failure("The reply was cut off")
    except urllib.error.HTTPError as error:
        with error:
            after = error.headers.get("Retry-After", "")
            wait = float(after) if after.isdecimal() else 0
            raise _Failure(f"HTTP {error.code} {error.reason}", error.code in _PASSING_STATUSES, wait) from error
    except (OSError, http.client.HTTPException) as error:
        raise _Failure(f"No reply from {urlsplit(url).netloc}: {getattr(error, 'reason', error)}") from error
    return bytes(content)


def _save(home: Home, request: Request, content: bytes) -> Outcome:
    """Keeps the reply as it came, under a name whose time makes it outrank what was published before."""
    rows = _checked(request, content)
    if not rows:
        return Outcome(request)
    priced = {row[2].replace(" ", "-") for row in rows}
    lacking = tuple(place for place in request.places if place.replace(" ", "-") not in priced)
    folder = home.landing / "prices" / "fetched" / f"{request.first:%Y-%m}"
    outcome = Outcome(request, rows=len(rows), lacking=lacking)
    earlier = max(folder.glob(f"{request.stem} v*.json"), default=None)
    if earlier and earlier.read_bytes() == content:
        return replace(outcome, file=earlier)
    now = datetime.now(ZoneInfo(TIME_ZONES["SIN"]))
    while (file := folder / f"{request.stem} v{now:%Y %m %d_%H %M %S}.json").exists():
        now += timedelta(seconds=1)
    write_atomically(file, content)
    return replace(outcome, file=file, is_new=True)


def _checked(request: Request, content: bytes) -> list[list[str]]:
    """The reply's rows. One that would stop later runs, such as an error page, never reaches the folder."""
    try:
        rows = [[cell or "" for cell in cells] for _, cells in rows_of_reply(content).rows]
    except Unreadable as error:
        said = f": {error.problem.value}" if error.problem.value else ""
        raise _Failure(f"The reply has no prices. {error.problem.cause}{said}") from error
    days = {str(day) for day in days_between(request.first, request.last)}
    for market, system, place, day, *numbers in rows:
        if (market.upper(), system.upper()) != (request.market, request.system) or day not in days or not place:
            raise _Failure(f"The reply is for {system} {market} on {day}, which was not asked for", may_pass=False)
        if not all(re.fullmatch(r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", number) for number in numbers):
            raise _Failure(f"The reply has no number for an hour or price of {place} on {day}", may_pass=False)
    return rows
