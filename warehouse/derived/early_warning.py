"""The early warning replayed over each STF in its range: the two estimators and the baselines."""

from collections.abc import Mapping
from functools import cache, partial

import numpy as np
import pyarrow as pa

from stfdb.transforms.early_warning import PUBLISHED_RULE, is_in_range, replay_batch
from stfdb.transforms.early_warning.calibrated import ESTIMATORS, Calibration, apply

from ..store.arrow import fields_of
from ..store.manifest import fingerprint
from .calibration import load_calibration
from .product import Chunk, Product, Tables


@cache  # every commit asks, and the checksum is slow to find
def products() -> tuple[Product, ...]:
    calibrations = {estimator: load_calibration(estimator) for estimator in ESTIMATORS}
    parameters = {
        "version": 2,
        "rule": vars(PUBLISHED_RULE),
        "calibration": fingerprint([calibration.to_json() for calibration in calibrations.values()]),
    }
    return (Product("early warning", "stfs", parameters, partial(_replay, calibrations)),)


def _replay(calibrations: Mapping[str, Calibration], chunk: Chunk) -> Tables:
    has_moment = np.array(["relative" not in (flags or ()) for flags in chunk.members["flags"].to_pylist()])
    updates = replay_batch(chunk.curves, only=has_moment & is_in_range(chunk.curves))
    # The year picks a regression that was trained without this earthquake.
    years = [day.year if day else np.nan for day in chunk.members["origin_date"].to_pylist()]
    fitted = {name: apply(calibration, updates, years) for name, calibration in calibrations.items()}
    calibrated = fields_of(fitted.pop("calibrated"))
    calibrated["calibrated_mw"] = calibrated.pop("estimated_mw")
    baselines = [
        chunk.table("warning_baselines", columns, estimator=name, update_index=updates.update_index)
        for name, columns in fitted.items()
    ]
    return {
        "warning_updates": chunk.table("warning_updates", updates, **calibrated),
        "warning_baselines": pa.concat_tables(baselines),
    }
