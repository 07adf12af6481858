"""The page, as a real browser shows it."""

import html
import json
import re
import shutil
import subprocess

import pytest

from cuadre.reports.charts import HEIGHT, LEFT, TOP, WIDTH, Plot
from tests.harness import published

# Opens each page in a frame of its own, works its controls as a reader would, and writes down what is visible.
VISITOR = """<body><script>
const seen = {};
function visit(name, frame) {
  const page = frame.contentDocument;
  const shown = () => [...page.querySelectorAll("#segregation svg")].filter(svg => svg.getBoundingClientRect().height);
  const look = () => ({text: page.body.innerText, charts: shown().map(svg => svg.getAttribute("aria-label"))});
  for (const more of page.querySelectorAll("summary")) more.click();
  const first = look();
  const marks = shown().flatMap(svg => [...svg.querySelectorAll(".share, .cut, .instruction")]);
  const drawn = marks.filter(mark => mark.getBBox().width).map(mark => mark.classList[0]);
  page.querySelector(`button:not([value=${page.documentElement.lang}])`).click();
  for (const select of page.querySelectorAll("select")) {
    select.selectedIndex = select.length - 1;
    select.dispatchEvent(new Event("change"));
  }
  const overflows = page.documentElement.scrollWidth > frame.clientWidth;
  seen[name] = {first, then: look(), drawn, overflows, scripts: page.scripts.length};
  document.getElementById("seen").textContent = JSON.stringify(seen);
}
</script><pre id="seen"></pre>
<iframe width="1200" src="demo.html" onload="visit('demo', this)"></iframe>
<iframe width="380" src="awkward.html" onload="visit('awkward', this)"></iframe>
"""


@pytest.fixture(scope="module")
def seen(request, tmp_path_factory):
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if browser is None:
        pytest.skip("Neither Chromium nor Chrome is installed")
    folder = tmp_path_factory.mktemp("pages")
    for name, home in (("demo", request.getfixturevalue("demo")), ("awkward", request.getfixturevalue("awkward")[0])):
        shutil.copy(next((home / "reports").glob("*.html")), folder / f"{name}.html")
    (folder / "visitor.html").write_text(VISITOR)
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--allow-file-access-from-files", "--dump-dom"]
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command = [browser, *flags, *offline, f"--user-data-dir={folder / 'profile'}", (folder / "visitor.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    return json.loads(html.unescape(re.search(r'<pre id="seen">(.*?)</pre>', dom, re.DOTALL)[1]))


def test_the_page_shows_the_published_figures(seen, demo):
    text = seen["demo"]["first"]["text"]
    queries = (
        "select sum(amount_mxn) from settlement_lines group by charge, market",
        "select sum(amount_mxn) from settlement_lines group by account_id",
        "select difference_mxn from reconciliation_differences",
        "select max(offered_price) from offer_checks where verdict = 'above_cap'",
        "select 100 - 100 * sum(feasible_mw) / sum(assignable_mw) as cut from dft_allocations where year = 2017"
        " group by contract_id having cut > 1",
    )
    for sql in queries:
        figures = [f"{amount:,.2f}".replace("-", "−") for (amount,) in published(demo, sql)]
        assert figures
        assert [figure for figure in figures if figure not in text] == []
    assert "Synthetic data" in text
    assert re.search(r"2017-10-27\s+CARGA-ACERERA\s+interpolated\s+12\s+6", text)


def test_one_chart_is_drawn_with_its_shares_instructions_and_licence_and_the_chooser_changes_it(seen):
    page = seen["demo"]
    assert page["first"]["charts"] == ["CC-MEZQUITE · 2017-10-26"]
    assert sorted(page["drawn"]) == ["cut", *["instruction"] * 3, *["share"] * 3]
    assert page["then"]["charts"] == ["EOL-LLANO · 2017-10-31"]


def test_each_language_hides_the_other(seen):
    texts = [seen[page][when]["text"] for page in ("demo", "awkward") for when in ("first", "then")]
    assert ["Totals by charge" in text for text in texts] == [True, False, False, True]
    assert ["Totales por cargo" in text for text in texts] == [False, True, True, False]


def test_users_text_is_shown_and_never_run_even_on_a_narrow_screen(seen, awkward):
    page = seen["awkward"]
    assert [text for text in awkward[1] if text not in page["first"]["text"]] == []
    assert (page["scripts"], page["overflows"]) == (1, False)


def test_the_page_refers_to_nothing_outside_itself(demo):
    text = next((demo / "reports").glob("*.html")).read_text(encoding="utf-8")
    assert "default-src 'none'" in text
    assert re.findall(r'(?:src=|href=|url\()"(?!#)|@import|https?:', text) == []


def test_a_line_breaks_where_a_price_is_missing_and_its_range_takes_in_negative_ones():
    plot = Plot.around(4, [-100, 400])
    assert plot.ticks == [-100, 0, 100, 200, 300, 400]
    half, last, right = (LEFT + WIDTH * n // 4 for n in (2, 3, 4))
    assert plot.line([400, 400, None, -100]) == f"M{LEFT} {TOP}H{half}M{last} {TOP + HEIGHT}H{right}"
