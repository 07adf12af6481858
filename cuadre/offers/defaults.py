"""The published figures: defaults by technology (Disposiciones, section 2) and the limits of 2017.

The tables of start costs, start fuel, start and notice times and variable costs are not here, nor are three other
values: they cannot be read in the copy of the Diario Oficial that these come from.
"""

from cuadre.columns import literal

SPELLINGS = {
    "turbogas": "gas_turbine",
    "ciclo_combinado": "combined_cycle",
    "carbon": "coal",
    "carboelectrica": "coal",
    "vapor": "steam",
    "termica_convencional": "steam",
    "combustion_interna": "internal_combustion",
    "nucleoelectrica": "nuclear",
    "hidroelectrica": "hydro",
    "geotermica": "geothermal",
    "geotermoelectrica": "geothermal",
    "eolica": "wind",
    "fotovoltaica": "solar",
}
THERMAL = ("gas_turbine", "combined_cycle", "coal", "steam", "internal_combustion", "nuclear")
FIRM_RENEWABLE = ("hydro", "geothermal")
INTERMITTENT = ("wind", "solar")

# Ramps are in percent of capacity in a minute. The technology `any` is every one.
DEFAULTS = {
    "ramp_mw_per_min": {"gas_turbine": "8.33", "coal": "1", "steam": "2.5"},
    "emergency_ramp_mw_per_min": {"gas_turbine": "9.08", "combined_cycle": "5.45", "coal": "1.09", "steam": "2.73"},
    "regulation_ramp_mw_per_min": {"gas_turbine": "7.58", "combined_cycle": "4.55", "coal": "0.91", "steam": "2.28"},
    "min_up_hours": {"gas_turbine": "2", "combined_cycle": "12", "coal": "18", "steam": "12"},
    "min_down_hours": {"gas_turbine": "2", "coal": "51"},
    "max_starts_per_day": {"gas_turbine": "2", "any": "1"},
    "warm_after_hours": {"any": "8"},
    "cold_after_hours": {"any": "48"},
}

BUILT_IN_DEFAULTS = "select * from (values {}) as built_in (parameter, technology, value)".format(
    ", ".join(
        f"({literal(parameter)}, {literal(technology)}, {value})"
        for parameter, values in DEFAULTS.items()
        for technology, value in values.items()
    )
)

# Términos, second transitory article.
YEARLY_LIMITS = """
    select
        year,
        coalesce(given.cap, published.cap) as cap,
        coalesce(given.floor, published.floor) as floor,
        case when given.cap is not null then 'given' when published.cap is not null then 'published' end as cap_basis,
        case when given.floor is not null then 'given' when published.floor is not null then 'published' end
            as floor_basis,
        minimum_load_hours
    from raw_offer_limits as given
    full join (values (2017, 7950, -10425)) as published (year, cap, floor) using (year)
"""


def technology_code(text: str) -> str:
    """SQL for a technology's name in English and lower case, with `_` between its words."""
    plain = f"regexp_replace(lower(strip_accents({text})), '[^a-z0-9]+', '_', 'g')"
    known = " ".join(f"when {literal(spelling)} then {literal(code)}" for spelling, code in SPELLINGS.items())
    return f"case {plain} {known} else {plain} end"
