import pytest

from tests.harness import cuadre, write
from tests.statements.ledgers import MONDAY, line, publish_day

AWKWARD = ("=1+1", "<script>alert(1)</script>", "<r><t>x</t></r>", "../up", "@SUM(A1)", "a1", "A1")


@pytest.fixture(scope="session")
def awkward(once):
    """A closed, reconciled and reported day whose ids and names look like formulas, markup and paths."""

    def build(home):
        lines = [line(text, "-1234.50", reference=text, quantity="-1.234567", price="1000") for text in AWKWARD]
        accounts = [{"account_id": text, "participant_id": "007", "name": text} for text in AWKWARD]
        publish_day(home, lines, settled_accounts=accounts)
        cuadre(home, "close", "--day", MONDAY)
        rows = (f"{MONDAY},{text},A0101,0,{text},1,-1300" for text in AWKWARD[:2])
        write(
            home,
            accounts="\n".join(["account_id,participant_id", *(f"{text},007" for text in AWKWARD)]),
            operator_statements="\n".join(["operating_day,account_id,folio,cycle,reference_id,hour,amount_mxn", *rows]),
        )
        cuadre(home, "reconcile", "--from", MONDAY, exit_code=3)
        cuadre(home, "report", "--from", MONDAY, "--language", "es")

    return once("awkward", build), AWKWARD
