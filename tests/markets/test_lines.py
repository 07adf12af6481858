"""Late interest, and the way from a market to the statement."""

from datetime import date

from cuadre.home import Home
from cuadre.markets.lines import LINES
from cuadre.pipelines.daily import DAY
from cuadre.warehouse.inputs import Inputs
from tests.harness import cuadre, edit, one_unit, published, write
from tests.markets.running import ingested, judged, rows


def test_late_interest(tmp_path):
    days = [date(2018, 1, day) for day in (17, 18, 19, 20, 21, 27)]
    write(
        one_unit(tmp_path, *days),
        late_payments="""
            invoice_id,account_id,amount_mxn,due_on,paid_on
            F1,A1,1000000,2018-01-17,2018-01-20
            F2,A1,4.5,2018-01-19,
        """,
        tiie="operating_day,percent\n2018-01-17,7.5\n2018-01-19,8",
    )
    db = ingested(tmp_path, DAY, *days)
    LINES.run(db)
    sql = "select operating_day, account_id, reference_id, amount_mxn from periodic_lines where day(operating_day) < 27"
    # 24% + 2 × 7.5% is 39% a year, and then 40%. On $4.50 that is half a centavo a day.
    assert rows(db, sql) == [
        "2018-01-18 A1 F1 -1083.33",
        "2018-01-18 MEM-WORKING-CAPITAL - 1083.33",
        "2018-01-19 A1 F1 -1111.11",
        "2018-01-19 MEM-WORKING-CAPITAL - 1111.11",
        "2018-01-20 A1 F1 -1111.11",
        "2018-01-20 A1 F2 -0.01",
        "2018-01-20 MEM-WORKING-CAPITAL - 1111.12",
        "2018-01-21 A1 F2 -0.01",
        "2018-01-21 MEM-WORKING-CAPITAL - 0.01",
    ]
    (problem,), _ = judged(db, DAY, "ingest")
    assert "line 3: F2 earns interest on 2018-01-27, and there is no TIIE" in problem


def test_offers_and_accounts_are_enough_and_only_the_market_s_day_is_touched(tmp_path):
    write(
        tmp_path,
        accounts="account_id,participant_id\nA,PA\nB,PB",
        cel_offers="operating_day,offer_id,account_id,side,quantity,price\n"
        "2019-05-02,s,A,sell,10,300\n2019-05-02,b,B,buy,10,401",
    )
    assert "350.50" in cuadre(tmp_path, "clear", "cel", "--day", "2019-05-02")
    assert "has an offer for 2019-05-03" in cuadre(tmp_path, "clear", "cel", "--day", "2019-05-03", exit_code=1)
    inputs = Inputs.now(Home.at(tmp_path), DAY)
    assert [len(inputs.carried_versions(DAY.part(f"2019-05-0{day}"))) for day in (1, 2, 3)] == [0, 1, 0]

    edit(tmp_path, "cel_offers", "price\n", "price\n2019-04-01,s,A,sell,1,1\n")
    cuadre(tmp_path, "clear", "cel", "--day", "2019-05-02")
    found = published(tmp_path, "select offer_id, quantity, price, version from cel_awards order by all")
    assert found == [("b", 10, 350.5, 1), ("s", 10, 350.5, 1)]


def test_the_demo_s_markets_reach_the_statement_and_each_adds_up_to_zero(demo):
    # The 7,000 certificates offered at up to $380 go to the 5,000 bid at $420, and to two thirds of the bids at $380.
    assert published(demo, "select reference_id, amount_mxn from settlement_lines where charge = 'cel' order by 1") == [
        ("CEL-1", 3000 * 380),
        ("CEL-3", 4000 * 380),
        ("CEL-4", -5000 * 380),
        ("CEL-5", -1333 * 380),
        ("CEL-6", -667 * 380),
    ]
    sql = """
        select replace(charge, '_excess', ''), day(operating_day), sum(amount_mxn), count(distinct charge)
        from settlement_lines
        where charge in ('capacity', 'capacity_excess', 'late_interest')
        group by all
        order by all
    """
    assert published(demo, sql) == [("capacity", 28, 0, 2), ("late_interest", 26, 0, 1), ("late_interest", 27, 0, 1)]


def test_the_demo_s_credit_comes_from_its_settled_days(demo):
    sql = "select item, amount_mxn from credit_items where participant_id = 'DELTA' and item in ('cel', 'capacity')"
    found = dict(published(demo, sql))
    assert found["cel"] == 1000 * 400
    ((bought,),) = published(
        demo, "select -sum(amount_mxn) from settlement_lines where charge = 'capacity' and account_id = 'DELTA-01'"
    )
    assert abs(found["capacity"] - bought) <= 0.011
    ((expected,),) = published(
        demo,
        """
        select 17 * 1.12 * -sum(quantity_mwh) / 6
            * (select avg(pml) from prices where node_id = '92CEC-115' and market = 'MDA' and day(operating_day) > 25)
        from settlement_lines
        where charge = 'energy' and reference_id = 'CARGA-ACERERA' and day(operating_day) > 25
        """,
    )
    ((estimate,),) = published(demo, "select amount_mxn from credit_items where reference_id = 'CARGA-ACERERA'")
    assert abs(float(estimate) - expected) < 0.1


def test_the_demo_s_credit_counts_a_closed_cycle_as_it_was_closed(demo):
    billed = "select account_id, -sum(total_mxn) from statements where cycle = 0 and account_id not like 'MEM-%'"
    known = "select account_id, sum(amount_mxn) from credit_items where reference_id like '2017-10-26/%'"
    expected = published(demo, f"{billed} group by all order by all")
    assert len(expected) > 1
    assert published(demo, f"{known} group by all order by all") == expected


def test_explain_traces_a_certificate_to_its_offer(demo):
    said = cuadre(demo, "explain", "--day", "2017-10-27", "--account", "DELTA-01", "--charge", "cel")
    assert "Base 12.1.2" in said
    assert "landing/cel_offers/synthetic.csv" in said
