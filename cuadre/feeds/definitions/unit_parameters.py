"""What a unit registers about its costs and abilities (Base 9.5.1(a)), and the defaults of its technology."""

from cuadre.columns import Column
from cuadre.feeds.declaration import DATED, Feed
from cuadre.feeds.definitions.offers import STARTS, in_force_for_costs
from cuadre.vocabulary import ACCOUNT_ID, RESOURCE_ID, VALID_FROM, VALID_TO


def figure(name: str, description: str, *aliases: str) -> Column:
    """A number that may be left empty, and is never negative."""
    return Column(name, "decimal", description, optional=True, minimum=0, aliases=aliases)


def _for_each_start(name: str, description: str) -> tuple[Column, ...]:
    return tuple(figure(f"{start}_{name}", description.format(start)) for start in STARTS)


SHARE = ACCOUNT_ID.but(optional=True, description="One share of a UPC. Empty is the whole unit.")
TECHNOLOGY = Column(
    "technology",
    "text",
    "Picks the defaults. Known: gas_turbine, combined_cycle, coal, steam, internal_combustion, nuclear, hydro, "
    "geothermal, wind, solar.",
    optional=True,
    aliases=("tecnologia",),
)
FUEL_ID = Column("fuel_id", "text", "A fuel, or a blend.", aliases=("combustible", "fuel"))
FUEL_CURVE = (
    figure("heat_a", "A of the fuel curve A·x² + B·x + C, in MMBtu/MW²h.").but(scale=10, minimum=-100, maximum=100),
    figure("heat_b", "B, in MMBtu/MWh.").but(scale=10, minimum=-10_000, maximum=10_000),
    figure("heat_c", "C, in MMBtu/h.").but(scale=10, minimum=-1_000_000, maximum=1_000_000),
)
WITH_DEFAULTS = (
    figure("variable_cost", "Variable operation and maintenance, in $/MWh, without `consumables`.", "costo variable"),
    *_for_each_start("start_mmbtu", "Fuel for a {} start."),
    *_for_each_start("start_om_mxn", "Operation and maintenance of a {} start, without `consumables`."),
    figure("ramp_mw_per_min", "The ramp in normal operation."),
    figure("emergency_ramp_mw_per_min", "The ramp in an emergency."),
    figure("regulation_ramp_mw_per_min", "The ramp in secondary regulation."),
    figure("min_up_hours", "The shortest run."),
    figure("min_down_hours", "The shortest stop."),
    figure("max_starts_per_day", "The most starts in a day."),
    figure("warm_after_hours", "Hours off line from which a start is warm."),
    figure("cold_after_hours", "Hours off line from which a start is cold."),
    *_for_each_start("start_hours", "From synchronising to release for dispatch, in a {} start."),
    *_for_each_start("notice_hours", "From the instruction to synchronising, in a {} start."),
)
"""The parameters that a technology can give."""
EMERGENCY_LIMITS = (
    figure("emergency_min_mw", "The whole unit's lowest output in an emergency. Its `min_mw` if empty."),
    figure("emergency_max_mw", "The whole unit's highest output in an emergency. Its capacity if empty."),
)
REGULATION_COST = figure("regulation_cost", "What a MW of regulation costs a unit that burns no fuel, in $/MWh.")

UNIT_PARAMETERS = Feed(
    "unit_parameters",
    "Registered reference parameters. A share's row overrides the whole unit's, column by column. "
    "Keep earlier rows, with their `valid_to`: changes are tested against them.",
    (
        RESOURCE_ID,
        SHARE,
        TECHNOLOGY,
        FUEL_ID.but(optional=True, description="The main fuel, or a blend."),
        Column("other_fuel_ids", "text", "Other fuels or blends that it can use, with `;` between.", optional=True),
        Column("start_fuel_id", "text", "The fuel of a start. The one that it runs on if empty.", optional=True),
        *FUEL_CURVE,
        figure("curve_from_mw", "On a share's row, where its segment of the whole unit's fuel curve begins."),
        *WITH_DEFAULTS,
        *EMERGENCY_LIMITS,
        REGULATION_COST,
        Column("must_run_forbidden", "boolean", "The market monitor has forbidden must-run offers.", optional=True),
        Column("approved", "boolean", "The market monitor approved the changes in this row.", optional=True),
        VALID_FROM,
        VALID_TO,
    ),
    key=("resource_id", "account_id", "valid_from"),
    timing=DATED,
    used_rows=f"""
        {in_force_for_costs("unit_parameters")} or exists (
            from parameter_changes as changes
            where operating_day = $day and changes.resource_id = given.resource_id
                and given.valid_from <= changed_on and coalesce(given.valid_to >= compared_from, true)
        )
    """,
)

TECHNOLOGY_DEFAULTS = Feed(
    "technology_defaults",
    "Defaults for what a unit has not registered. They add to the built-in ones, and override them.",
    (
        TECHNOLOGY.but(optional=False, description="As in `unit_parameters`."),
        Column(
            "parameter",
            "code",
            "A column of `unit_parameters`.",
            choices=tuple(column.name for column in WITH_DEFAULTS),
        ),
        figure("from_mw", "The smallest unit that it applies to. The highest that fits wins.").but(default="0"),
        Column(
            "value",
            "decimal",
            "For a start's fuel and cost, the amount for each MW of capacity. For a ramp, the percent of capacity "
            "in a minute. Otherwise the parameter itself.",
            minimum=0,
            aliases=("valor",),
        ),
        VALID_FROM,
        VALID_TO,
    ),
    key=("technology", "parameter", "from_mw", "valid_from"),
    timing=DATED,
    used_rows=in_force_for_costs("technology_defaults"),
)

EXEMPTIONS = Feed(
    "exemptions",
    "Units and shares that are freed from a rule on offers.",
    (
        RESOURCE_ID,
        SHARE,
        Column(
            "exemption",
            "code",
            "`reference_prices`: offers need not follow costs (Base 9.5.1(e)). `fixed_programme`: it may offer a "
            "fixed programme (UPC 2.6.2). `legacy_contract`: the whole unit is in a CIL, and is not screened.",
            choices=("reference_prices", "fixed_programme", "legacy_contract"),
            aliases=("exencion",),
        ),
        VALID_FROM,
        VALID_TO,
    ),
    key=("resource_id", "account_id", "exemption", "valid_from"),
    timing=DATED,
)
