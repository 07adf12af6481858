"""Finds declarations by folder, so that adding a feed, table or charge means adding one file."""

import importlib
import pkgutil
from functools import cache
from typing import Any, TypeVar

T = TypeVar("T")


@cache
def _top_level_values(package: str) -> tuple[Any, ...]:
    root = importlib.import_module(package)
    names = sorted(module.name for module in pkgutil.walk_packages(root.__path__, f"{package}."))
    found: dict[int, Any] = {}
    for name in names:
        for value in vars(importlib.import_module(name)).values():
            for item in value if type(value) is tuple else (value,):
                found.setdefault(id(item), item)
    return tuple(found.values())


def collect(kind: type[T], *packages: str) -> tuple[T, ...]:
    """Every `kind` that a module of these packages holds at its top level, alone or in a tuple."""
    values = (value for package in packages for value in _top_level_values(package))
    return tuple({id(value): value for value in values if isinstance(value, kind)}.values())
