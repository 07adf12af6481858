"""What was scheduled, instructed and measured."""

from dataclasses import replace

from cuadre.columns import Column
from cuadre.feeds.declaration import DAILY, Clock, Feed, Timing
from cuadre.feeds.definitions.registry import METER_ID, MINUTES, MOST_MW
from cuadre.feeds.layouts.meters import MeterFiles
from cuadre.vocabulary import ACCOUNT_ID, HOUR, MARKET, OPERATING_DAY, RESOURCE_ID

MODES = (
    "MANUAL",
    "CAG",
    "RAMPA",
    "PVC",
    "ARRANQUE",
    "PARO",
    "LICENCIA",
    "RELIABILITY_UP",
    "RELIABILITY_DOWN",
)
MWH = Column(
    "mwh",
    "decimal",
    "The hour's energy. The resource's kind gives the direction.",
    minimum=0,
    maximum=MOST_MW,
    aliases=("energia", "energia mwh"),
)
_KWH = Column("kwh", "decimal", "A reading.", minimum=0, maximum=1000 * MOST_MW)

MEASUREMENTS = Feed(
    "measurements",
    "Meter readings.",
    (
        METER_ID,
        Column(
            "interval_end",
            "timestamp",
            "When the reading's interval ends.",
            aliases=("fecha", "fecha y hora", "fecha hora", "timestamp"),
        ),
        _KWH.but(name="delivered_kwh", description="Energy to the grid.", aliases=("kwh e", "kwh entregados")),
        _KWH.but(name="received_kwh", description="Energy from the grid.", aliases=("kwh r", "kwh recibidos")),
        MINUTES.but(description="Minutes that the reading covers. The meter's if empty."),
        Column(
            "estimated",
            "boolean",
            "The meter's software filled this reading in.",
            optional=True,
            default="false",
            aliases=("estimada", "tipo"),
        ),
    ),
    key=("meter_id", "interval_end"),
    # The days on either side only anchor an interpolation across midnight, and show a unit left on line.
    timing=replace(DAILY, days_before=1, days_after=1, margin_is_vital=False),
    clock=Clock("meter_id", "interval_end", closes_interval=True),
    layout=MeterFiles(),
    used_rows="""
        select * from raw_measurements where operating_day = $day
        union all
        select * from raw_measurements
        semi join (
            select meter_id, interval_end from int_borrowed_readings where used_on = $day
            union all
            select meter_id, interval_end from midnight_readings
            semi join (from gsi_hours where is_by_meter) using (operating_day, resource_id)
            where operating_day = $day
        ) using (meter_id, interval_end)
        where operating_day in ($day - 1, $day + 1)
    """,
)

INSTRUCTIONS = Feed(
    "instructions",
    "Dispatch instructions for each share, as in CENACE's log (RID).",
    (
        RESOURCE_ID,
        ACCOUNT_ID,
        Column("issued_at", "timestamp", "When it was given.", aliases=("emision", "fecha de emision")),
        Column("reached_at", "timestamp", "When the unit met it.", optional=True, aliases=("cumplimiento",)),
        Column(
            "application",
            "text",
            "The application that gave it. DERS-MI and DERS-I mean CAG.",
            optional=True,
            aliases=("aplicacion",),
        ),
        Column(
            "mw", "decimal", "The share's instructed net output.", minimum=0, maximum=MOST_MW, aliases=("potencia",)
        ),
        Column("mode", "code", "The operating mode.", choices=MODES, aliases=("modo",)),
    ),
    key=("resource_id", "account_id", "issued_at"),
    timing=replace(DAILY, days_before=1),
    clock=Clock("resource_id", "issued_at"),
    used_rows="""
        with used as (
            select resource_id, account_id, unnest([min(instruction_issued_at), min(mode_issued_at)]) as issued_at
            from int_share_instructions
            where operating_day = $day
            group by resource_id, account_id
        )
        select * from raw_instructions where operating_day = $day
        union all
        -- Of the day before, only the rows that are in force as this one starts.
        select * from raw_instructions semi join used using (resource_id, account_id, issued_at)
        where operating_day = $day - 1
    """,
)

LICENCES = Feed(
    "licences",
    "Periods in which a unit cannot give its full capacity.",
    (
        RESOURCE_ID,
        Column("starts_at", "timestamp", "When it starts.", aliases=("inicio",)),
        Column("ends_at", "timestamp", "When it ends.", aliases=("fin", "termino")),
        Column(
            "available_mw",
            "decimal",
            "What the whole unit can still give.",
            minimum=0,
            maximum=MOST_MW,
            aliases=("capacidad disponible", "disponible"),
        ),
    ),
    key=("resource_id", "starts_at", "ends_at"),
    timing=Timing("operating_day", "last_day"),
    clock=Clock("resource_id", "starts_at", ends="ends_at"),
)

SCHEDULES = Feed(
    "schedules",
    "Hourly energy assigned to each resource and account. An hour with no MDA row is 0.",
    (
        OPERATING_DAY,
        HOUR,
        MARKET.but(description="The day-ahead market, or the reliability commitment.", choices=("MDA", "AUGC")),
        RESOURCE_ID,
        ACCOUNT_ID,
        MWH,
    ),
    key=("operating_day", "hour", "market", "resource_id", "account_id"),
    timing=DAILY,
)

ETAGS = Feed(
    "etags",
    "The final e-tags of imports and exports. An hour with none is metered like any other resource's.",
    (OPERATING_DAY, HOUR, RESOURCE_ID, MWH),
    key=("operating_day", "hour", "resource_id"),
    timing=DAILY,
)
