"""The one place that talks to Great Expectations. It runs as the process that `judge` starts."""

import gc
import importlib.util
import os
import pickle
import socket
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from io import BufferedIOBase
from typing import IO, Any

from data_quality.rule import Expectation

_ONE_AT_A_TIME = threading.Lock()


@cache
def _batches() -> Any:
    os.environ["GX_ANALYTICS_ENABLED"] = "false"
    import great_expectations as gx
    from great_expectations.data_context.types.base import (
        DataContextConfig,
        InMemoryStoreBackendDefaults,
        ProgressBarsConfig,
    )

    config = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        analytics_enabled=False,
        progress_bars=ProgressBarsConfig(globally=False),
    )
    context = gx.get_context(mode="ephemeral", project_config=config)
    asset = context.data_sources.add_pandas("cuadre").add_dataframe_asset("rows")
    return asset.add_batch_definition_whole_dataframe("whole")


def _validate(name: str, rows: Sequence[dict[str, Any]], expectation: Expectation) -> list[int] | None:
    batches = _batches()
    import great_expectations as gx
    import pandas

    expectations = [gx.expectations.ExpectTableRowCountToBeBetween(min_value=1)]
    if rows:
        expectations.append(getattr(gx.expectations, expectation.kind)(**expectation.arguments))
    # Objects, so that decimals stay exact.
    batch = batches.get_batch({"dataframe": pandas.DataFrame(rows, dtype=object)})
    outcome = batch.validate(gx.ExpectationSuite(name, expectations=expectations), result_format="COMPLETE")

    failed: list[int] = []
    for result in outcome.results:
        if result.success:
            continue
        if result.expectation_config.type == "expect_table_row_count_to_be_between":
            return None
        if "unexpected_index_list" not in result.result:
            raise RuntimeError(f"The expectation of {name} could not be judged: {result.exception_info}")
        failed += result.result["unexpected_index_list"]
    return failed


def _put_off_statistics() -> None:
    """`scipy.stats` is a fifth of Great Expectations' import, and serves only its tests of distributions."""
    spec = importlib.util.find_spec("scipy.stats")
    if spec and spec.loader:
        spec.loader = importlib.util.LazyLoader(spec.loader)
        sys.modules[spec.name] = vars(sys.modules["scipy"])["stats"] = module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)


def _answer(questions: IO[bytes] | BufferedIOBase, answers: IO[bytes] | BufferedIOBase) -> None:
    """Closing the line, whatever the cause, tells the asker not to wait."""
    with suppress(EOFError, ConnectionError), answers:
        while True:
            question = pickle.load(questions)
            with _ONE_AT_A_TIME:
                answer = _validate(*question)
            pickle.dump(answer, answers)
            answers.flush()


def _serve(sockets: Sequence[str]) -> None:
    questions, answers, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # It does no linear algebra, and new threads spin on the other cores.
    gc.disable()
    _put_off_statistics()
    _batches()
    gc.freeze()
    gc.enable()
    for descriptor in sockets:
        with socket.socket(fileno=int(descriptor)) as spare:
            line = spare.makefile("rwb")
        threading.Thread(target=_answer, args=(line, line), daemon=True).start()
    _answer(questions, answers)


if __name__ == "__main__":
    _serve(sys.argv[1:])
