"""CENACE's statements, and how its ids map to ours."""

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY, Feed
from cuadre.feeds.layouts.statements import StatementFiles
from cuadre.vocabulary import ACCOUNT_ID, HOUR, OPERATING_DAY, SYSTEM

FOLIO = Column("folio", "text", "CENACE's folio, such as A0101, without the cycle's digit.")
CYCLE = Column(
    "cycle",
    "integer",
    "0 for the first statement, 1 to 3 for the resettlements, and more for disputes.",
    minimum=0,
    aliases=("liquidacion", "num liq", "ciclo"),
)

OPERATOR_STATEMENTS = Feed(
    "operator_statements",
    "CENACE's daily statements: its XML (Estado de Cuenta Diario), or these columns.",
    (
        OPERATING_DAY.but(description="The day that is settled, which for a resettlement is not the statement's own."),
        ACCOUNT_ID.but(description="Our account, or CENACE's id for it in `operator_ids`.", references=None),
        FOLIO,
        CYCLE,
        HOUR.but(description="The hour. Empty for the total of all hours.", optional=True),
        Column(
            "reference_id",
            "text",
            "Our resource or contract, or CENACE's id for it in `operator_ids`. Empty for the total of all.",
            optional=True,
            aliases=("elemento",),
        ),
        Column(
            "amount_mxn",
            "decimal",
            "The cycle's total without VAT, not its difference. Positive is paid to the account.",
            aliases=("monto", "importe"),
        ),
        Column(
            "quantity_mwh",
            "decimal",
            "The energy settled. With `price`, it tells a difference in quantity from one in price.",
            optional=True,
            aliases=("potencia", "cantidad"),
        ),
        Column("price", "decimal", "The price applied, in $/MWh.", optional=True, scale=10, aliases=("precio",)),
        SYSTEM.but(description="The system that the statement is for. Empty for all of the account's.", optional=True),
    ),
    key=("operating_day", "account_id", "folio", "cycle", "hour", "reference_id"),
    timing=DAILY,
    pipeline="reconciliation",
    layout=StatementFiles(),
)

OPERATOR_IDS = Feed(
    "operator_ids",
    "Our id for each of CENACE's accounts and elements. An id that is already ours needs no row.",
    (
        Column("kind", "code", "What the id names.", choices=("account", "element"), aliases=("tipo",)),
        Column("operator_id", "text", "CENACE's id. An account's is its participant and sub-account: G031001."),
        Column("our_id", "text", "The `account_id`, or the `reference_id` in `settlement_lines`."),
    ),
    key=("kind", "operator_id"),
    pipeline="reconciliation",
)
