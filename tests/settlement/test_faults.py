"""Bad rows stop a run and are placed; what is only missing is said."""

from datetime import date

import pytest

from cuadre.errors import BadData
from tests.harness import edit, flat_prices, one_unit, write
from tests.quick import findings, ingested, settled

DAY, LATE = date(2018, 1, 15), date(2018, 1, 16)
ACCOUNTS = "account_id,participant_id\nA1,P1\nA2,P2"
BILATERALS = (
    "bilateral_id,operating_day,hour,market,system,node_id,seller_account_id,buyer_account_id,mwh,resource_id,percent"
)
RIGHTS = "dft_id,account_id,system,origin_node_id,destination_node_id,block,mw,valid_from"


def messages(db, stage):
    return [
        (found.rule.is_warning, str(problem)) for found in findings(db, stage).values() for problem in found.problems
    ]


@pytest.fixture(scope="module")
def bad_rows(tmp_path_factory):
    home = write(
        one_unit(tmp_path_factory.mktemp("rows"), DAY),
        'scope = "market"',
        accounts=ACCOUNTS,
        bilaterals=f"""{BILATERALS}
            B1,{DAY},1,MTR,SIN,01N-230,A1,A2,5,U1,10
            B2,{DAY},1,MTR,SIN,01N-230,A1,A2,,U1,
            B3,{DAY},1,MDA,SIN,01N-230,A1,A2,,U1,10
            B4,{DAY},1,MDA,SIN,01N-230,A1,A1,5,,
            B5,{DAY},1,MTR,BCA,01N-230,A1,A2,,U1,10""",
        dft_holdings=f"{RIGHTS}\nR1,NOBODY,SIN,01N-230,02N-230,1,5,2018-01-01",
        distributed_nodes="node_id,member_node_id,weight\nHUB,01N-230,0",
        coverage_deficits="account_id,system,percent,valid_from\nA1,SIN,60,2018-01-01\nA2,SIN,40.5,2018-01-01",
        approved_losses="zone_id,percent,valid_from\n01N-230,5,2018-01-01\nMERIDAA,5,2018-01-01",
        reserve_awards=f"operating_day,hour,market,resource_id,account_id,product,mw\n{DAY},1,MDA,U1,A2,regulation,5",
        reserve_compliance="resource_id,product,percent,valid_from,valid_to\nU1,regulation,5,2018-01-01,2018-01-31",
        fund_periods="valid_from,last_day_mxn\n2018-01-01,5",
        other_amounts=f"""
            operating_day,item,system,account_id,amount_mxn
            {DAY},legacy_deficit,SIN,A1,5
            {DAY},fine,SIN,,5
            {DAY},zone_losses,SIN,,5
            {DAY},market_losses,,,5
            {DAY},bad_debt,,,5""",
        unit_prices=f"""
            operating_day,system,market,charge,price
            {DAY},SIN,MDA,gsi_costs,1
            {DAY},SIN,MDA,reserve_share,1
            {DAY},SIN,OTHER,protocol_deficit,1""",
    )
    return messages(ingested(home, DAY), "ingest")


@pytest.mark.parametrize(
    ("feed", "line", "cause", "is_warning"),
    [
        ("bilaterals", 2, "needs mwh, or else both", False),
        ("bilaterals", 3, "needs mwh, or else both", False),
        ("bilaterals", 4, "only in the MTR", False),
        ("bilaterals", 5, "both seller and buyer", False),
        ("bilaterals", 6, "not in force in its system", False),
        ("dft_holdings", 2, "no such id", False),
        ("distributed_nodes", 2, "weights of HUB are 0", False),
        ("coverage_deficits", 3, "add up to 100.5", False),
        ("approved_losses", 2, "indirectly modelled", False),
        ("approved_losses", 3, "apply to nothing", True),
        ("reserve_awards", 2, "neither its owner", False),
        ("reserve_compliance", 2, "regulation_standard_percent is not set", True),
        ("fund_periods", 2, "valid_to, which is empty", False),
        ("other_amounts", 2, "system must be empty", False),
        ("other_amounts", 3, "needs an account_id", False),
        ("other_amounts", 4, "needs a zone_id", False),
        ("other_amounts", 5, "needs a system", False),
        ("other_amounts", 6, "purchases of 2017", False),
        ("unit_prices", 2, "not a pooled charge", False),
        ("unit_prices", 3, "needs a zone_id", False),
        ("unit_prices", 4, "needs pool_mxn", False),
    ],
)
def test_a_bad_row_is_placed(bad_rows, feed, line, cause, is_warning):
    assert [warns for warns, text in bad_rows if f"{feed}.csv, line {line}" in text and cause in text] == [is_warning]


def test_reserve_prices_take_their_day_market_and_system_from_the_titles(tmp_path):
    file = one_unit(tmp_path, DAY) / "landing/reserve_prices/reservas.csv"
    file.parent.mkdir()
    file.write_text(
        "Precios de Servicios Conexos del MDA\nSistema Interconectado Nacional\nFecha: 15/Enero/2018\n"
        "Hora,Zona de reserva,Tipo de reserva,Precio de la reserva ($/MW por hora)\n1,SIN,regulation,81.5\n"
    )
    rows = ingested(tmp_path, DAY).execute("select * exclude (source_file, source_line) from raw_reserve_prices")

    assert rows.fetchall() == [(DAY, 1, "MDA", "SIN", "SIN", "regulation", 81.5)]


def test_an_unreadable_schedule_of_the_day_before_is_not_taken_for_a_start(tmp_path):
    home = write(
        one_unit(tmp_path, DAY, LATE),
        offers=f"operating_day,hour,market,resource_id,account_id,segment,up_to_mw,price\n{LATE},1,MDA,U1,A1,1,50,900",
    )
    edit(home, "schedules", f"{DAY},1,MDA,U1,A1,10", f"{DAY},24,MDA,U1,A1,1O")

    with pytest.raises(BadData, match=r"schedules\.csv, line 2"):
        ingested(home, LATE)


@pytest.fixture(scope="module")
def gaps(tmp_path_factory):
    """A portfolio with a load, and no MTR prices on its second day."""
    home = write(
        one_unit(tmp_path_factory.mktemp("gaps"), DAY, LATE),
        'participants = ["P1"]',
        accounts=ACCOUNTS,
        resources="""
            resource_id,kind,system,node_id,account_id,capacity_mw,valid_from
            U1,unit,SIN,01N-230,A1,50,2016-01-01
            L1,load,SIN,02N-230,A1,50,2016-01-01
            THEIRS,unit,SIN,01N-230,A2,50,2016-01-01""",
        schedules=f"""
            operating_day,hour,market,resource_id,account_id,mwh
            {DAY},1,MDA,U1,A1,10
            {DAY},1,MDA,L1,A1,7
            {DAY},2,MDA,L1,A1,3""",
        prices=flat_prices({DAY: 24}, ("01N-230", "02N-230")),
        offers="operating_day,hour,market,resource_id,account_id,start_cost,segment,up_to_mw,price\n"
        f"{DAY},1,MDA,U1,A1,500,1,50,1100",
        bilaterals=f"""{BILATERALS}
            NO-NODE,{DAY},1,MTR,SIN,09X-230,A1,A2,5,,
            UNMETERED,{DAY},1,MTR,SIN,01N-230,A2,A1,,THEIRS,10
            WAITS,{LATE},1,MTR,SIN,01N-230,A1,A2,5,,""",
        distributed_nodes="node_id,member_node_id,weight\nHUB,01N-230,1\nHUB,09X-230,1",
        dft_holdings=f"""{RIGHTS}
            HALF-PRICED,A1,SIN,01N-230,HUB,1,5,2018-01-01
            NOT-OURS,A2,SIN,01N-230,08X-230,1,5,2018-01-01""",
        reserve_awards=f"""
            operating_day,hour,market,resource_id,account_id,product,mw
            {DAY},1,MDA,U1,A1,regulation,5
            {DAY},1,MTR,U1,A1,spinning_10,5""",
        protocol_contracts="resource_id,hour,price,valid_from\nU1,1,2000,2018-01-01",
        coverage_deficits="account_id,system,percent,valid_from\nA1,SIN,12.5,2018-01-01",
        unit_prices=f"""
            operating_day,hour,system,market,charge,price,pool_mxn
            {DAY},,SIN,MDA,gsi_cost,-1.2345,
            {DAY},,SIN,MTR,gsi_cost,0,
            {DAY},1,SIN,MDA,congestion_refund,2,
            {DAY},,SIN,OTHER,protocol_deficit,,-1000.04""",
    )
    (home / "landing/prices/late.csv").write_text(flat_prices({LATE: 24}, ("01N-230", "02N-230"), mtr=None))
    db = settled(home, DAY, LATE)
    return db, messages(db, "results")


@pytest.mark.parametrize(
    ("text", "is_warning"),
    [
        ("bilaterals.csv, line 2: NO-NODE has no MTR price for energy at 09X-230", False),
        (f"dft_holdings.csv, line 2: HALF-PRICED has no MDA price for congestion at HUB on {DAY}", False),
        ("reserve_awards.csv, line 2: U1 has no MDA price for regulation at SIN", False),
        (f"protocol_contracts.csv, line 2: U1 has energy on {DAY} in hours [2, 3,", False),
        ("bilaterals.csv, line 3: UNMETERED follows a resource", True),
        (f"no GSI for U1 on {DAY}", True),
        ("assumes no start in hour 1", True),
    ],
)
def test_a_gap_is_named(gaps, text, is_warning):
    assert [warns for warns, message in gaps[1] if text in message] == [is_warning]


def test_late_prices_and_other_peoples_rights_stop_nothing(gaps):
    db, found = gaps
    reasons = dict(db.execute("select operating_day, reason from settlement_days").fetchall())

    assert not [text for _, text in found if "WAITS" in text or "NOT-OURS" in text or "spinning_10" in text]
    assert "no reserve MTR prices yet" in reasons[DAY]
    assert "no nodal MTR prices yet" in reasons[LATE]
    assert db.execute("from settlement_lines where operating_day = ? and market <> 'MDA'", [LATE]).fetchall() == []


def test_a_portfolio_has_only_the_pools_that_it_has_prices_for(gaps):
    db, found = gaps
    pooled = """
        select account_id, charge, amount_mxn::varchar from settlement_lines semi join shared_charges using (charge)
        order by all
    """
    (left_out,) = [text for _, text in found if f"Left out on {DAY}" in text]

    # 7 × 2; 10 × −1.2345; 12.5% of −1,000.04.
    assert db.execute(pooled).fetchall() == [
        ("A1", "congestion_refund", "14.00"),
        ("A1", "gsi_cost", "-12.35"),
        ("A1", "protocol_deficit", "-125.01"),
    ]
    assert "congestion_refund" in left_out
    assert "losses_refund" in left_out
    assert "gsi_cost" not in left_out
