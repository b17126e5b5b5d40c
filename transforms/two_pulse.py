"""A public name of `spectra.two_pulse`."""

from .spectra.two_pulse import *  # noqa: F403
