"""The prices that reference costs follow: fuels, consumables, auxiliary energy, scarcity, and the yearly limits."""

from dataclasses import replace
from decimal import Decimal

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY, DATED, Feed
from cuadre.feeds.definitions.offers import COSTED, STARTS, in_force_for_costs
from cuadre.feeds.definitions.prices import PRICES
from cuadre.feeds.definitions.unit_parameters import FUEL_ID, SHARE, figure
from cuadre.vocabulary import OPERATING_DAY, RESOURCE_ID, VALID_FROM, VALID_TO

_POSITIVE = Decimal("0.000001")
_NAMED_FUELS = f"""
    select distinct unnest(usable_fuels || [start_fuel_id]) as fuel_id, fuel_prices_from, fuel_prices_to from {COSTED}
"""
_FUEL_CHANGES = "from parameter_changes where operating_day = $day and parameter = 'fuel_cost'"

FUEL_PRICES = Feed(
    "fuel_prices",
    "Each day's fuel prices at the plant. Give a fuel another id where transport makes its price differ.",
    (
        OPERATING_DAY,
        FUEL_ID.but(description="The fuel."),
        Column("price", "decimal", "In $/MMBtu.", minimum=-100_000, maximum=100_000, aliases=("precio",)),
    ),
    key=("operating_day", "fuel_id"),
    # A cap worked out from the fleet takes October to December of the year before.
    timing=replace(DAILY, days_before=92 + 365, margin_is_vital=False),
    used_rows=f"""
        with named as ({_NAMED_FUELS}),
        burnt as (
            from named
            union
            select blends.fuel_id, fuel_prices_from, fuel_prices_to
            from named
            join raw_fuel_blends as blends
                on blend_id = named.fuel_id
                and valid_from <= fuel_prices_to and coalesce(valid_to >= fuel_prices_from, true)
        )
        from raw_fuel_prices as given
        where exists (
            from burnt where fuel_id = given.fuel_id and operating_day between fuel_prices_from and fuel_prices_to
        ) or (operating_day = $day and exists ({_FUEL_CHANGES}))
    """,
)

FUEL_BLENDS = Feed(
    "fuel_blends",
    "Blends of fuels. A blend's id may stand wherever `unit_parameters` names a fuel.",
    (
        Column("blend_id", "text", "The blend.", aliases=("mezcla",)),
        FUEL_ID.but(description="One of its fuels."),
        Column("percent", "decimal", "That fuel's part of the heat.", minimum=_POSITIVE, maximum=100),
        VALID_FROM,
        VALID_TO,
    ),
    key=("blend_id", "fuel_id", "valid_from"),
    timing=DATED,
    used_rows=f"""
        from raw_fuel_blends as given
        where exists (
            from ({_NAMED_FUELS})
            where fuel_id = blend_id and valid_from <= fuel_prices_to and coalesce(valid_to >= fuel_prices_from, true)
        ) or exists ({_FUEL_CHANGES} and valid_from <= changed_on and coalesce(valid_to >= compared_from, true))
    """,
)

CONSUMABLES = Feed(
    "consumables",
    "Water and chemicals (Anexo A). Each row adds quantity × unit_price / per to a start's cost or a MWh's.",
    (
        RESOURCE_ID,
        Column(
            "used_for",
            "code",
            "What it is used for. `start` is every kind of start.",
            choices=("generation", "start", *(f"{start}_start" for start in STARTS)),
            aliases=("uso",),
        ),
        Column("substance", "text", "Water, or a chemical's name.", aliases=("sustancia", "insumo")),
        Column("quantity", "decimal", "How much is used, in any unit.", minimum=0, aliases=("cantidad",)),
        Column("unit_price", "decimal", "$ for one such unit.", minimum=0, aliases=("precio unitario",)),
        figure("per", "The starts or MWh that used this quantity: for a chemical, those of the last 30 days.").but(
            default="1", minimum=_POSITIVE
        ),
        VALID_FROM,
        VALID_TO,
    ),
    key=("resource_id", "used_for", "substance", "valid_from"),
    timing=DATED,
    used_rows=in_force_for_costs("consumables"),
)

AUXILIARY_ENERGY = Feed(
    "auxiliary_energy",
    "The energy that a start draws from the grid (Anexo A). It is priced at the node's mean PML of the last 30 days.",
    (
        RESOURCE_ID,
        *(Column(f"{start}_start_mwh", "decimal", f"For a {start} start.", minimum=0) for start in STARTS),
        VALID_FROM,
        VALID_TO,
    ),
    key=("resource_id", "valid_from"),
    timing=DATED,
)

PRICE_HISTORY = replace(
    PRICES,
    name="price_history",
    description="The last 30 days of the `prices` folder. They are read only if `auxiliary_energy` has rows.",
    reads="prices",
    only_with=("auxiliary_energy",),
    timing=replace(DAILY, days_before=30, margin_is_vital=False),
    used_rows="""
        from raw_price_history
        semi join (from share_costs where operating_day = $day and auxiliary_mwh is not null) using (system, node_id)
        where market = 'MDA' and operating_day between $day - 30 and $day - 1
    """,
)

SHADOW_PRICES = Feed(
    "shadow_prices",
    "The opportunity cost of a limited resource (equations 5 to 7).",
    (
        RESOURCE_ID,
        SHARE,
        Column(
            "limit_on",
            "code",
            "What is limited: `energy` or `fuel`, priced by CENACE, or `other`, priced by the participant.",
            choices=("energy", "fuel", "other"),
            aliases=("limitacion",),
        ),
        Column("price", "decimal", "In $/MMBtu for fuel, and otherwise in $/MWh.", aliases=("precio",)),
        VALID_FROM,
        VALID_TO,
    ),
    key=("resource_id", "account_id", "limit_on", "valid_from"),
    timing=DATED,
)

OFFER_LIMITS = Feed(
    "offer_limits",
    "Each year's cap and floor on offers. Those of 2017 are built in.",
    (
        Column("year", "integer", "The calendar year.", minimum=2016, maximum=2100, aliases=("año",)),
        figure("cap", "The highest price allowed, in $/MWh.", "tope", "oferta tope"),
        Column("floor", "decimal", "The lowest, in $/MWh.", optional=True, maximum=0, aliases=("piso", "oferta piso")),
        figure("minimum_load_hours", "The hours of a day at minimum load, to work the floor out.").but(
            minimum=_POSITIVE, maximum=24
        ),
    ),
    key=("year",),
    used_rows="from raw_offer_limits semi join (from offer_limits where operating_day = $day) using (year)",
)
