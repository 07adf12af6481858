"""Runs dbt in this process, from a manifest that is parsed once and cached by the project's content."""

import hashlib
import json
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any
from unittest.mock import patch

import platformdirs

from cuadre.files import write_atomically
from cuadre.warehouse.engine import session_of
from cuadre.warehouse.locks import locked
from cuadre.warehouse.program import ROOT, content_mark

PROJECT = ROOT / "dbt_project"


@dataclass(frozen=True)
class Outcome:
    name: str
    status: str
    seconds: float
    sql: str | None


def preload() -> None:
    """Imports dbt a quarter faster, if nothing has yet: the code that serialises each class is made on first use."""
    from mashumaro.config import BaseConfig

    BaseConfig.lazy_compilation = True
    import_module("dbt.cli.main")


@cache
def manifest_json() -> dict[str, Any]:
    manifest: dict[str, Any] = json.loads((parsed() / "manifest.json").read_bytes())
    return manifest


def build(database: Path, tag: str) -> list[Outcome]:
    """Builds and tests the models with a tag. A failed test is an outcome, and a failed model an error."""
    results = invoke(database, ["build", "--select", f"tag:{tag}", "--exclude-resource-type", "unit_test"])
    if errors := [result.message for result in results if result.status == "error"]:
        raise RuntimeError("\n".join(errors))
    return [
        Outcome(r.node.name, str(r.status), r.execution_time, getattr(r.node, "compiled_code", None)) for r in results
    ]


def invoke(database: Path, arguments: Sequence[str]) -> list[Any]:
    """Runs a dbt command on a working database, and returns dbt's result for each node."""
    variables = json.dumps({"session": session_of(database), "work_database": str(database)})
    with _shortcuts():
        return list(_invoke([*arguments, "--vars", variables], database.parent / "dbt", _manifest()))


def parse() -> Any:
    """The project's manifest, parsed anew."""
    with tempfile.TemporaryDirectory() as target:
        return _invoke(["parse"], Path(target))


@cache
def _manifest() -> Any:
    from dbt.contracts.graph.manifest import Manifest

    manifest = Manifest.from_msgpack((parsed() / "manifest.msgpack").read_bytes())
    manifest.build_flat_graph()
    return manifest


@contextmanager
def _shortcuts() -> Iterator[None]:
    """Spares dbt slow steps that change no result. A test parses the project without them."""
    from dbt_common.behavior_flags import BehaviorFlagRendered
    from dbt_common.clients.jinja import MacroFuzzEnvironment, get_environment
    from dbt_common.dataclass_schema import dbtClassMixin

    with (
        # It builds a JSON schema for each kind of YAML entry.
        patch.object(dbtClassMixin, "json_schema", staticmethod(dict), create=True),
        # It reads the source of the whole call stack, for one word in a log line.
        patch.object(BehaviorFlagRendered, "_default_source", staticmethod(lambda: "dbt"), create=True),
        # It parses each macro twice, and only reads the tree.
        patch.object(MacroFuzzEnvironment, "parse", staticmethod(cache(get_environment().parse))),
    ):
        yield


def _invoke(arguments: Sequence[str], target: Path, manifest: Any = None) -> Any:
    from dbt.cli.main import dbtRunner

    flags = [
        *("--project-dir", str(PROJECT), "--profiles-dir", str(PROJECT), "--target", "work"),
        *("--target-path", str(target), "--log-path", str(target)),
        *("--log-level", "none", "--log-level-file", "none"),
        *("--no-send-anonymous-usage-stats", "--no-version-check", "--no-write-json", "--no-partial-parse"),
    ]
    outcome = dbtRunner(manifest=manifest).invoke([*arguments, *flags])
    if outcome.exception:
        raise outcome.exception
    return outcome.result


@cache
def parsed() -> Path:
    # A manifest holds the project's path, so that is part of the key.
    facts = [content_mark("dbt_project"), str(PROJECT), version("dbt-core"), version("dbt-duckdb")]
    root = Path(os.environ.get("CUADRE_CACHE_FOLDER") or platformdirs.user_cache_dir("cuadre"))
    folder = root / f"dbt-{hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]}"
    with locked(folder / "parse.lock"):
        if not all((folder / name).exists() for name in ("manifest.json", "manifest.msgpack")):
            from dbt.parser.manifest import extended_mashumaro_encoder

            with _shortcuts(), tempfile.TemporaryDirectory() as target:
                manifest = parse()
                manifest.write(f"{target}/manifest.json")
                write_atomically(folder / "manifest.json", Path(target, "manifest.json").read_bytes())
            write_atomically(folder / "manifest.msgpack", manifest.to_msgpack(extended_mashumaro_encoder))
    return folder
