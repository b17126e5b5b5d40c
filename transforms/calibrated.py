"""Release 1's names for `early_warning.calibrated`, which programs may still import."""

from .early_warning.calibrated import *  # noqa: F403
from .early_warning.regression import Regression

MagnitudeModel = Regression
