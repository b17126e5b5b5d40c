"""A public name of `early_warning.calibrated`."""

from .early_warning.calibrated import *  # noqa: F403
