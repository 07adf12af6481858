"""Settings of the daily run."""

from cuadre.settings import Setting

SETTINGS = (
    Setting(
        "scope",
        "text",
        "portfolio",
        '"portfolio" for a participant, who sees only its own accounts. "market" for an operator or monitor, '
        "who sees every account.",
        choices=("portfolio", "market"),
        pipelines=("day", "cel", "capacity", "credit"),
    ),
    Setting(
        "participants",
        "list",
        [],
        "In a portfolio, one's own participants, so that co-owners and counterparties get no statement. "
        "Empty means every participant in the accounts feed.",
        pipelines=("day", "cel", "capacity", "credit"),
    ),
    Setting(
        "segregation.cil_lie_renewables",
        "text",
        "instruction",
        'How a renewable or efficient-cogeneration CIL-LIE unit is shared: by "instruction" (UPC 3.2.5) or by '
        '"capacity" (Base 3.3.22(b)).',
        choices=("instruction", "capacity"),
        pipelines=("day",),
    ),
    Setting(
        "run.days_per_run",
        "integer",
        14,
        "A longer range is split into runs of this many days. Each run publishes all its days or none.",
        minimum=1,
    ),
    Setting(
        "run.memory_mb",
        "integer",
        1200,
        "The memory that DuckDB may use in a run. Beyond it, work spills to the working folder.",
        minimum=200,
    ),
    Setting(
        "run.work_folder",
        "text",
        ".cuadre/work",
        "Where the disposable working database goes, relative to the home. The environment variable "
        "CUADRE_WORK_FOLDER overrides it, so that each worker can have its own.",
    ),
    Setting(
        "run.daily_at_hour",
        "integer",
        6,
        "The hour, in Mexico City, at which the daily schedule settles the day before.",
        minimum=0,
        maximum=23,
    ),
)
