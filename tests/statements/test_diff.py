from tests.harness import cuadre
from tests.statements.ledgers import MONDAY, line, publish_day


def price(hour, pml, file="a.csv"):
    row = {"hour": hour, "market": "MDA", "system": "SIN", "node_id": "01N", "pml": pml}
    return row | {"source_file": f"landing/prices/{file}", "source_line": hour + 1}


def sale(hour, pml):
    return line("A1", 10 * pml, hour=hour, quantity=10, price=pml, node_id="01N")


def test_changed_added_and_removed_rows_and_settings_are_told_apart_from_rows_that_only_moved(tmp_path):
    before, after = {1: 100, 2: 200, 3: 300}, {1: 100, 2: 250, 4: 40}
    for prices, file, scope in ((before, "a.csv", "portfolio"), (after, "b.csv", "market")):
        rows = [price(hour, pml, file) for hour, pml in prices.items()]
        publish_day(tmp_path, [sale(*item) for item in prices.items()], settings={"scope": scope}, raw_prices=rows)

    words = [" ".join(text.split()) for text in cuadre(tmp_path, "diff", "--day", MONDAY).splitlines()]

    assert words[0] == "2018-01-15, from version 1 to version 2: 3 lines moved."
    assert "A1 MDA energy 3 -2,100.00" in words
    first = words.index("The lines:") + 2
    assert words[first : first + 3] == [
        "A1 MDA energy U1 3 10 -> none 300 -> none -3,000.00 landing/prices/a.csv:4",
        "A1 MDA energy U1 2 10 200 -> 250 500.00 landing/prices/b.csv:3",
        "A1 MDA energy U1 4 none -> 10 none -> 40 400.00 landing/prices/b.csv:5",
    ]
    assert [text.split()[:2] for text in words if "01N" in text] == [["changed", "2"], ["removed", "3"], ["added", "4"]]
    assert words[-1] == "scope: portfolio -> market"
    assert "No input row and no setting differs" in cuadre(tmp_path, "diff", "--day", MONDAY, "--after", "v1")
    assert "neither a version" in cuadre(tmp_path, "diff", "--day", MONDAY, "--after", "1", exit_code=2)
