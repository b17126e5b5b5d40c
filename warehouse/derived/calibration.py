"""The coefficients of the fitted early-warning estimators. `make calibration` trains them again."""

from functools import cache
from pathlib import Path

from stfdb.transforms import ParameterError
from stfdb.transforms.early_warning.calibrated import ESTIMATORS, Calibration

CALIBRATION_FOLDER = Path(__file__).with_name("calibrations")


@cache
def load_calibration(estimator: str = "calibrated") -> Calibration:
    """The coefficients that ship with the package, trained on SCARDEC's average STFs before 2010.

    `estimator` may also be a baseline without subevents: `released_and_time` or `released_time_and_rate`.

    >>> list(load_calibration("released_and_time").full.coefficients)
    ['constant', 'released_mw', 'shortfall_mw', 'log_time']
    """
    if estimator not in ESTIMATORS:
        raise ParameterError(f"estimator must be one of {', '.join(ESTIMATORS)}, not {estimator!r}.")
    return Calibration.from_json((CALIBRATION_FOLDER / f"{estimator}.json").read_text(encoding="utf-8"))
