"""Every figure, by the stem of its files. To add one, write a function and name it here."""

from collections.abc import Callable

from matplotlib.figure import Figure

from . import brune, early_warning, examples, scaling, simulations, theory
from .data import Data

FIGURES: dict[str, Callable[[Data, Figure], None]] = {
    "gaussian_examples": examples.gaussians,
    "subevent_counts": scaling.counts,
    "moment_scaling": scaling.moments,
    "duration_scaling": scaling.durations,
    "usgs_scaling": scaling.usgs,
    "low_threshold": scaling.low_threshold,
    "triangles": scaling.triangles,
    "first_and_largest": scaling.first_and_largest,
    "reconstructed_moment": scaling.reconstructed_moment,
    "stress_drop_ratios": scaling.stress_drop_ratios,
    "palu": early_warning.palu,
    "early_warning": early_warning.errors,
    "warning_reliability": early_warning.reliability,
    "simulation_examples": simulations.examples,
    "simulation_scaling": simulations.scaling,
    "prestress": simulations.prestress,
    "rupture": simulations.rupture,
    "asperities": simulations.asperities,
    "two_pulse_example": theory.example,
    "two_pulse_maps": theory.maps,
    "brune_examples": examples.brune_pulses,
    "brune_counts": brune.counts,
    "two_pulse_histograms": brune.histograms,
    "two_pulse_corners": brune.corners,
    "two_pulse_corner_ratios": brune.corner_ratios,
    "two_pulse_stress_drops": brune.stress_drops,
    "rupture_radii": brune.radii,
    "spectral_ratios": theory.spectral_ratios,
}
