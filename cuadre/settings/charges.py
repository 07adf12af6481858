"""Parameters of the charges. The Bases leave them to manuals, so none has a default."""

from cuadre.settings import Setting


def _parameter(name: str, description: str, maximum: int | None = None) -> Setting:
    return Setting(name, "decimal", None, description, minimum=0, maximum=maximum, pipelines=("day",))


SETTINGS = (
    _parameter(
        "deviations.band_mw",
        "How far a unit may stray from its instruction (Base 10.3.6). With both bands set, the wider applies. "
        "With neither, there are no penalties and no GSI is lost.",
    ),
    _parameter("deviations.band_percent", "The same, as a percent of the instruction.", 100),
    _parameter("deviations.penalty_price", "$ for each MWh outside the band."),
    _parameter(
        "reserves.regulation_standard_percent",
        "A month's compliance below this revokes its payments for regulation (Base 10.3.7).",
        100,
    ),
    _parameter("reserves.contingency_standard_percent", "The same for the other reserves (Base 10.3.8).", 100),
    Setting(
        "gsi.intermediation_accounts",
        "list",
        [],
        "Accounts of the Generador de Intermediación, which gets no GSI, besides those that hold a CIL share.",
        pipelines=("day",),
    ),
)
