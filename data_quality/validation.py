"""The one place that talks to Great Expectations. It runs as the process that `judge` starts."""

import gc
import os
import pickle
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from data_quality.rule import Expectation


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


def _serve() -> None:
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # It does no linear algebra, and new threads spin on the other cores.
    gc.disable()
    _batches()
    gc.freeze()
    gc.enable()
    with suppress(EOFError, BrokenPipeError):
        while True:
            pickle.dump(_validate(*pickle.load(sys.stdin.buffer)), answers)
            answers.flush()


if __name__ == "__main__":
    _serve()
