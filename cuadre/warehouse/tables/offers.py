"""Reference costs, the verdicts on offers, and the offers that stand."""

from cuadre.columns import Column
from cuadre.feeds.definitions.offers import OFFERS, PRODUCT, RESERVE_OFFERS, RESERVE_PRODUCTS, STARTS
from cuadre.feeds.definitions.unit_parameters import (
    EMERGENCY_LIMITS,
    FUEL_CURVE,
    REGULATION_COST,
    SHARE,
    UNIT_PARAMETERS,
    WITH_DEFAULTS,
)
from cuadre.offers.compliance import FINDINGS
from cuadre.offers.history import MEASURES
from cuadre.offers.screening import VERDICTS
from cuadre.vocabulary import ACCOUNT_ID, HOUR, MARKET, OPERATING_DAY, RESOURCE_ID, SOURCE_FILE, SOURCE_LINE
from cuadre.warehouse.declaration import Table

_SHARE_DAY = (OPERATING_DAY, RESOURCE_ID, ACCOUNT_ID)
_OFFER = (OPERATING_DAY, HOUR, MARKET, RESOURCE_ID, ACCOUNT_ID)
_SOURCE = (SOURCE_FILE, SOURCE_LINE)
_REGISTRATION = (
    SOURCE_FILE.but(optional=True, description="The file of its row of `unit_parameters`, if it has one."),
    SOURCE_LINE.but(optional=True),
)
_ITEM = Column(
    "item",
    "code",
    "What is priced: an energy segment ($/MWh), a start ($), no load ($/h) or a reserve ($/MWh).",
    choices=("segment", *(f"{start}_start" for start in STARTS), "no_load", *RESERVE_PRODUCTS),
)
_UP_TO_MW = Column("up_to_mw", "decimal", "A segment's upper end.", optional=True)
_REFERENCE_PRICE = Column("reference_price", "decimal", "Empty if an input is missing.", optional=True)
_BASIS = Column(
    "basis",
    "code",
    "`offer` as made; `reference` in place of a rejected one; `limit` if rejected with no reference, and so held "
    "within the cap and floor.",
    choices=("offer", "reference", "limit"),
)
_CLAUSE = Column("clause", "text", "The rule.")
_REASON = Column("reason", "text", "Why, in plain words.")


def _term(name: str, description: str) -> Column:
    return Column(name, "decimal", description, optional=True)


REFERENCE_PARAMETERS = Table(
    "reference_parameters",
    "One row for each share and day: the parameters in force. The fuel curve is the share's own (UPC 4.1.5).",
    (
        *_SHARE_DAY,
        *map(UNIT_PARAMETERS.column, ("technology", "fuel_id", "other_fuel_ids", "start_fuel_id")),
        *FUEL_CURVE,
        Column("curve_from_mw", "decimal", "Where the share's segment of the registered fuel curve begins."),
        *WITH_DEFAULTS,
        *EMERGENCY_LIMITS,
        REGULATION_COST,
        Column("defaults", "text", "The columns that hold a default, because nothing was registered."),
        Column("is_exempt", "boolean", "Its offers need not follow its references."),
        Column("is_legacy", "boolean", "It is in a CIL, and is not screened."),
        Column("may_fix_programme", "boolean", "It must or may offer a fixed programme."),
        Column("may_offer_reserves", "boolean", "UPC 2.9 lets it offer reserves."),
        UNIT_PARAMETERS.column("must_run_forbidden"),
        *_REGISTRATION,
    ),
)

REFERENCE_PRICES = Table(
    "reference_prices",
    "One row for each share, day and item. A segment has one for each upper end offered, and for the capacity.",
    (
        *_SHARE_DAY,
        _ITEM,
        _UP_TO_MW,
        _REFERENCE_PRICE,
        Column(
            "status",
            "code",
            "Whether it could be worked out.",
            choices=("computed", *(verdict for verdict in VERDICTS if verdict.startswith("missing"))),
        ),
        Column("missing", "text", "What is missing.", optional=True),
        Column("equation", "text", "Its equation in the Términos para las ofertas."),
        Column("fuel_id", "text", "The fuel or blend that prices it.", optional=True),
        Column("uses_defaults", "boolean", "A default of the technology is among its terms."),
        _term("fuel_mmbtu", "The fuel for a start, for an hour at no load, or for one more MWh.").but(scale=10),
        _term("fuel_price", "In $/MMBtu."),
        _term("om_cost", "Operation and maintenance, for a start or a MWh."),
        _term("consumables", "Water and chemicals, for a start or a MWh."),
        _term("auxiliary_mwh", "The energy that a start draws."),
        _term("mean_pml", "Its price: the node's mean MDA PML of the 30 days before."),
        _term("tariffs", "The transmission and operator tariffs, in $/MWh."),
        _term("shadow_price", "The shadow prices on energy and other limits, in $/MWh."),
        _term("fuel_shadow_price", "The shadow price on fuel, in $/MMBtu."),
        *_REGISTRATION,
    ),
)

_LIMIT_BASIS = Column(
    "cap_basis",
    "code",
    "`given` in the feed, `published` in the Términos, worked out from the `fleet`, or `none`.",
    choices=("given", "published", "fleet", "none"),
)

OFFER_LIMITS = Table(
    "offer_limits",
    "One row for each day with offers or parameters: the year's cap and floor.",
    (
        OPERATING_DAY,
        Column("cap", "decimal", "In $/MWh. Empty if none is applied.", optional=True),
        Column("floor", "decimal", "In $/MWh. Empty if none is applied.", optional=True),
        _LIMIT_BASIS,
        _LIMIT_BASIS.but(name="floor_basis"),
        Column("cap_resource_id", "text", "The unit that sets a cap worked out from the fleet.", optional=True),
        Column("floor_resource_id", "text", "The unit that sets such a floor.", optional=True),
    ),
)

OFFER_CHECKS = Table(
    "offer_checks",
    "One row for each segment, start, no-load and reserve offer. One rejected segment rejects the hour's whole offer.",
    (
        *_OFFER,
        _ITEM,
        Column("segment", "integer", "The segment's number. Empty for the other items.", optional=True),
        _UP_TO_MW,
        Column("offered_price", "decimal", "What was asked."),
        _REFERENCE_PRICE,
        Column("verdict", "code", "The first that fits.", choices=VERDICTS),
        Column("is_rejected", "boolean", "Whether the verdict is a rejection."),
        _REASON,
        *_SOURCE,
    ),
)

OFFERS_IN_EFFECT = Table(
    "offers_in_effect",
    "One row for each offered segment, with the prices that stand after screening. GSI uses these.",
    (
        *_OFFER,
        OFFERS.column("status").but(optional=False, description="How the unit is offered."),
        Column("start_cost", "decimal", "$ for a start. The same on each of the hour's segments."),
        Column("no_load_cost", "decimal", "$ for the hour on line. The same on each of its segments."),
        OFFERS.column("segment"),
        Column("from_mw", "decimal", "The segment's lower end."),
        OFFERS.column("up_to_mw"),
        OFFERS.column("price"),
        _BASIS,
        *_SOURCE,
    ),
)

RESERVE_OFFERS_IN_EFFECT = Table(
    "reserve_offers_in_effect",
    "One row for each reserve offer that is allowed, with the price that stands after screening.",
    (*_OFFER, PRODUCT, RESERVE_OFFERS.column("mw"), RESERVE_OFFERS.column("price"), _BASIS, *_SOURCE),
)

COMPLIANCE_FINDINGS = Table(
    "compliance_findings",
    "Offers, instructions and capacity tests that break a rule other than those on prices. They change no amount.",
    (
        *_OFFER,
        Column("finding", "code", "What was found.", choices=tuple(FINDINGS)),
        Column("found_mw", "decimal", "The figure at fault.", optional=True),
        Column("required_mw", "decimal", "The figure that it is held against.", optional=True),
        _CLAUSE,
        _REASON,
        SOURCE_FILE.but(optional=True, description="The offer's file, if the finding is about one."),
        SOURCE_LINE.but(optional=True),
    ),
)

PARAMETER_CHANGES = Table(
    "parameter_changes",
    "For each day, one row for each parameter changed in the year up to it.",
    (
        OPERATING_DAY,
        RESOURCE_ID,
        SHARE,
        Column("changed_on", "date", "The first day of the new value."),
        Column("parameter", "code", "What changed.", choices=tuple(MEASURES)),
        _CLAUSE,
        Column("old_value", "decimal", "The value on the day before.", optional=True),
        Column("new_value", "decimal", "The value from that day.", optional=True),
        Column("worse_percent", "decimal", "How much worse it is than the old one. Empty from 0.", optional=True),
        Column("worse_in_year_percent", "decimal", "The same, from the best value of the year before.", optional=True),
        Column(
            "verdict",
            "code",
            "A change for the worse of over 10%, at once or within a year, needs the market monitor's approval.",
            choices=("within_limit", "needs_approval", "approved", "missing_fuel_price"),
        ),
        *_SOURCE,
    ),
)
