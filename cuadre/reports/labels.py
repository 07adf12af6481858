"""The reports' words, in English and Spanish. A name with no label is shown as it is."""

import csv
from functools import cache
from pathlib import Path

LANGUAGES = ("en", "es")


@cache
def labels() -> dict[str, dict[str, str]]:
    with Path(__file__).with_name("labels.csv").open(encoding="utf-8", newline="") as file:
        return {row.pop("name"): row for row in csv.DictReader(file)}


def label(name: str, language: str) -> str:
    return labels()[name][language] if name in labels() else name


def reasons(text: str, language: str) -> str:
    """Why a day is provisional."""
    return "; ".join(word("reason", reason, language) for reason in text.split("; "))


def word(column: str, value: str, language: str) -> str:
    """A column's code in words. Only columns of codes have labels, so that users' text is never translated."""
    return label(f"{column}.{value}", language) if f"{column}.{value}" in labels() else value
