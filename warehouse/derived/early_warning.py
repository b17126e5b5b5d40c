"""The early warning replayed over each STF: the published estimator, the calibrated one and the baselines."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from stfdb.transforms.early_warning.calibrated import Calibration, apply
from stfdb.transforms.early_warning.published import PUBLISHED_RULE, replay_batch

from ..store.arrow import fields_of
from ..store.manifest import fingerprint
from .calibration import load_calibration
from .product import Chunk, Product, Tables


def products() -> Iterator[Product]:
    calibration = load_calibration()
    parameters = {
        "version": 1,
        "rule": vars(PUBLISHED_RULE),
        "calibration": fingerprint(calibration.to_json()),
    }
    yield Product("early warning", "stfs", parameters, partial(_replay, calibration))


def _replay(calibration: Calibration, chunk: Chunk) -> Tables:
    updates = replay_batch(chunk.curves)
    # The year picks a model that was trained without this earthquake.
    years = [day.year if day else np.nan for day in chunk.members["origin_date"].to_pylist()]
    calibrated = fields_of(apply(calibration, updates, years))
    calibrated["calibrated_mw"] = calibrated.pop("estimated_mw")
    return {"warning_updates": chunk.table("warning_updates", updates, **calibrated)}
