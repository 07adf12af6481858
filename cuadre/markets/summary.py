"""What the commands of the periodic markets and of credit say when they end."""

from collections.abc import Sequence

from cuadre import catalog
from cuadre.home import Home
from cuadre.pipeline import Pipeline
from cuadre.reports.text import text_table
from cuadre.reports.warnings import warnings_text
from cuadre.warehouse.engine import connect
from cuadre.warehouse.ledger import Ledger
from cuadre.warehouse.reading import table_sql

_SHOWN = {
    "cel": """
        select operating_day as "CEL market", round(price, 2) as "Price MXN", basis as "Basis",
            sum(cel_awards.quantity) filter (side = 'buy') as "Bought",
            sum(cel_awards.quantity) filter (side = 'sell') as "Sold",
            -sum(amount_mxn) filter (side = 'buy') as "Charged MXN",
            sum(amount_mxn) filter (side = 'sell') as "Paid MXN"
        from (select operating_day, basis from cel_markets) join cel_awards using (operating_day)
        group by all
    """,
    "capacity": """
        select year::varchar as "Capacity", zone_id as "Zone", round(offer_mw, 1) as "Offer MW",
            round(obligation_mw, 1) as "Obligation MW", round(closing_price, 2) as "Closing $/MW-year",
            round(net_price, 2) as "Net $/MW-year", operating_day as "Settled on"
        from capacity_markets
        order by system, parent_zone_id nulls first, zone_id
    """,
    "credit": """
        select operating_day as "Credit", participant_id as "Participant", known_mxn as "Known MXN",
            estimated_mxn as "Estimated MXN", guaranteed_mxn as "Guaranteed MXN", used_percent as "Used %",
            status as "Status"
        from credit_exposure
        where operating_day = (select max(operating_day) from credit_exposure) or status <> 'ok'
        order by operating_day, participant_id
    """,
}


def summary(home: Home, pipeline: Pipeline, keys: Sequence[str]) -> str:
    """The main results of these parts' current versions, and their warnings."""
    ledger = Ledger.read(home)
    versions = [ledger.current(pipeline.name)[key] for key in keys]
    with connect() as db:
        for table in catalog.tables_of(pipeline):
            db.execute(f"create view {table.name} as {table_sql(ledger, table, versions)}")
        shown = db.sql(_SHOWN[pipeline.name])
        parts = text_table(shown.columns, shown.fetchall()), warnings_text(db, pipeline, latest_by="operating_day")
    return "\n".join(part for part in parts if part)
