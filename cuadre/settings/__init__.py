"""`cuadre.toml`. Every `Setting` at the top level of a module here is part of the product."""

import difflib
import json
import textwrap
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import Any, Literal

from cuadre.discovery import collect
from cuadre.errors import BadData, Problem
from cuadre.home import Home

Settings = Mapping[str, Any]
"""Every setting's value, by its dotted name."""

_KINDS: dict[str, tuple[tuple[type, ...], str, str]] = {
    "text": ((str,), "VARCHAR", "text in quotes"),
    "integer": ((int,), "BIGINT", "a whole number"),
    "decimal": ((int, Decimal), "DECIMAL(22, 10)", "a number"),
    "boolean": ((bool,), "BOOLEAN", "true or false"),
    "list": ((list,), "VARCHAR[]", "a list of texts in quotes"),
}


@dataclass(frozen=True)
class Setting:
    name: str
    """`key`, or `section.key`."""
    kind: Literal["text", "integer", "decimal", "boolean", "list"]
    default: Any
    """None means not set."""
    description: str
    choices: tuple[str, ...] = ()
    minimum: int | Decimal | None = None
    maximum: int | Decimal | None = None
    pipelines: tuple[str, ...] = ()
    """The pipelines whose results it shapes. Their versions record it, and a change makes a new one."""

    @property
    def sql_type(self) -> str:
        return _KINDS[self.kind][1]

    def objection(self, value: Any) -> str | None:
        """What the value should have been, if it is not acceptable."""
        types, _, wanted = _KINDS[self.kind]
        if type(value) not in types or (self.kind == "list" and not all(isinstance(v, str) for v in value)):
            return wanted
        if isinstance(value, Decimal) and not value.is_finite():
            return wanted
        if self.choices and value not in self.choices:
            return "one of " + ", ".join(f'"{choice}"' for choice in self.choices)
        if self.minimum is not None and value < self.minimum:
            return f"at least {self.minimum}"
        if self.maximum is not None and value > self.maximum:
            return f"at most {self.maximum}"
        return None


def declared() -> dict[str, Setting]:
    """Every setting, with those outside any section first, as TOML needs them."""
    found = sorted(collect(Setting, __name__), key=lambda setting: setting.name.rpartition(".")[0])
    return {setting.name: setting for setting in found}


def defaults() -> Settings:
    return {name: setting.default for name, setting in declared().items()}


def load(home: Home) -> Settings:
    """The home's settings. An unknown name is refused, as a misspelt one would silently change nothing."""
    if not home.settings_file.exists():
        return defaults()
    file = home.settings_file.name
    try:
        text = home.settings_file.read_text(encoding="utf-8-sig")
        given = dict(_flatten(tomllib.loads(text, parse_float=Decimal)))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise BadData([Problem(f"It is not valid TOML in UTF-8: {error}", file=file)]) from error

    known = declared()
    problems = []
    for name, value in given.items():
        line = _line_of(name, text)
        if name not in known:
            near = difflib.get_close_matches(name, known, n=1)
            mend = f"Write {near[0]} if that is what was meant" if near else "Remove it"
            problems.append(Problem(f"There is no setting {name}", mend, file, line))
        elif wanted := known[name].objection(value):
            problems.append(Problem(f"{name} must be {wanted}", file=file, line=line, value=str(value)))
    if problems:
        raise BadData(problems)
    exact = {name: Decimal(value) for name, value in given.items() if known[name].kind == "decimal"}
    return {**defaults(), **given, **exact}


def shaping(settings: Settings, pipeline: str) -> dict[str, Any]:
    """The settings that shape a pipeline's results, as a version records them."""
    names = (name for name, setting in declared().items() if pipeline in setting.pipelines)
    return {name: _plain(settings[name]) for name in names if settings[name] is not None}


def as_toml(value: Any) -> str:
    return _plain(value) if isinstance(value, Decimal) else json.dumps(value)


def template() -> str:
    """A `cuadre.toml` with every setting commented out at its default."""
    lines = ["# Cuadre's settings. Each is shown at its default: remove the # to change it."]
    for section, group in groupby(declared().values(), lambda setting: setting.name.rpartition(".")[0]):
        if section:
            lines += ["", f"[{section}]"]
        for setting in group:
            shown = "(not set)" if setting.default is None else as_toml(setting.default)
            lines += ["", *(f"# {line}" for line in textwrap.wrap(setting.description, 100))]
            lines.append(f"# {setting.name.rpartition('.')[2]} = {shown}")
    return "\n".join(lines) + "\n"


def _plain(value: Any) -> Any:
    return f"{value.normalize():f}" if isinstance(value, Decimal) else value


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flatten(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _line_of(name: str, text: str) -> int | None:
    section = ""
    for number, line in enumerate(text.splitlines(), 1):
        head = line.partition("#")[0].partition("=")[0].strip()
        if head.startswith("["):
            section = head.strip("[] ") + "."
        elif section + head == name:
            return number
    return None
