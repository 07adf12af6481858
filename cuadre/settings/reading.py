"""Settings of the reader and of `cuadre fetch`."""

from cuadre.settings import Setting

SETTINGS = (
    Setting(
        "reading.date_order",
        "text",
        "detect",
        'How to read 05/03/2024 in a file that does not show its order: "day_first" or "month_first". '
        'With "detect", such a file is refused.',
        choices=("detect", "day_first", "month_first"),
    ),
    Setting(
        "reading.decimal_mark",
        "text",
        "detect",
        'How to read 1,234 in a file that does not show its decimal mark: "point" (a thousand and more) or '
        '"comma" (one and a bit). With "detect", such a number is refused.',
        choices=("detect", "point", "comma"),
    ),
    Setting(
        "fetch.base_url",
        "text",
        "https://ws01.cenace.gob.mx:8082",
        "Where cuadre fetch finds CENACE's price services, SW-PML and SW-PEND.",
    ),
    Setting(
        "fetch.timeout_seconds",
        "integer",
        60,
        "How long cuadre fetch waits for one reply.",
        minimum=1,
        maximum=3600,
    ),
    Setting("fetch.attempts", "integer", 4, "How often cuadre fetch tries a request.", minimum=1, maximum=10),
)
