"""The science: arrays in, typed results out. No files, no SQL.

Importing this package loads neither numba nor SciPy; the first computation does.
"""

from .early_warning import MagnitudeEstimator, MagnitudeUpdate, WarningRule, replay_batch
from .errors import InvalidStfError, ParameterError
from .magnitude import moment_magnitude, seismic_moment_nm
from .measures import measure_batch
from .ranges import choose_method
from .shapes.growth import measure_growth
from .smoothing import smooth_simulated, smoothing_delay_s
from .spectra.corner import (
    Band,
    CornerFit,
    corner_frequency,
    fit_corners,
    fit_corners_in_bands,
    fit_summed_corners,
)
from .spectra.energy import measure_energies, radiated_energy_j
from .spectra.fits import fit_spectra, model_spectrum
from .spectra.spectrum import amplitude_spectrum
from .spectra.stress_drop import corner_from_duration_hz, rupture_radius_m, stress_drop_pa
from .spectra.two_pulse import TwoPulses, spectral_ratio_corners_hz, summed_corner, two_pulse_spectrum
from .stf import Stf, StfBatch
from .subevents.decomposition import Decomposition, Subevent, decompose, decompose_batch
from .subevents.kernel import Kernel
from .subevents.methods import DEFAULT_METHODS, Method
from .subevents.pulses import Pulses

__all__ = [
    "DEFAULT_METHODS",
    "Band",
    "CornerFit",
    "Decomposition",
    "InvalidStfError",
    "Kernel",
    "MagnitudeEstimator",
    "MagnitudeUpdate",
    "Method",
    "ParameterError",
    "Pulses",
    "Stf",
    "StfBatch",
    "Subevent",
    "TwoPulses",
    "WarningRule",
    "amplitude_spectrum",
    "choose_method",
    "corner_frequency",
    "corner_from_duration_hz",
    "decompose",
    "decompose_batch",
    "fit_corners",
    "fit_corners_in_bands",
    "fit_spectra",
    "fit_summed_corners",
    "measure_batch",
    "measure_energies",
    "measure_growth",
    "model_spectrum",
    "moment_magnitude",
    "radiated_energy_j",
    "replay_batch",
    "rupture_radius_m",
    "seismic_moment_nm",
    "smooth_simulated",
    "smoothing_delay_s",
    "spectral_ratio_corners_hz",
    "stress_drop_pa",
    "summed_corner",
    "two_pulse_spectrum",
]
