"""The calibrated early warning's coefficients. `make calibration` trains them again."""

from functools import cache
from pathlib import Path

from stfdb.transforms.early_warning.calibrated import Calibration

CALIBRATION_FILE = Path(__file__).with_name("calibration.json")


@cache
def load_calibration() -> Calibration:
    """The coefficients that ship with the package, trained on SCARDEC's average STFs before 2010."""
    return Calibration.from_json(CALIBRATION_FILE.read_text(encoding="utf-8"))
