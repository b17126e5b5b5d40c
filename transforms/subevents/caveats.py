"""Why a decomposition is empty or doubtful, in a sentence for the person who reads it.

An STF gets only its gravest caveat. In each function here, a later one replaces an earlier one.
"""

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Bools, Floats, Ints, Texts
from ..measures import samples_above
from ..shapes.outline import peak_rate_nm_s
from ..stf import StfBatch
from ..support import EFFECTIVE_LEVEL
from ..wording import counted, quantity
from .methods import Method
from .pulses import Pulses

if TYPE_CHECKING:
    from .scaled import CellFit

_FLAT_LEVEL, _FLAT_SHARE = 0.999, 0.25  # a Gaussian spends 4% of its time above half height at this level
_DEEP_DIP = 0.3  # of the peak; the side lobes of a sharp low-pass reach 0.22
_MIN_HELD = 0.8  # of the moment, in the subevents
_NOISY = 0.1  # of the peak, in one sample
_PER_PEAK, _SPARE = 2, 3  # 1% of SCARDEC's STFs have more Gaussians than 2 for each clear peak and 3 to spare


def fixed_step_caveats(stfs: StfBatch, method: Method, pulses: Pulses, misfit: Floats) -> Texts:
    """The caveats of a method with SCARDEC's steps, for STFs that are in its range."""
    caveat, counts = _of_the_fit(stfs, method, pulses, misfit)
    rate, offsets, peak = stfs.moment_rate_nm_s, stfs.offsets, peak_rate_nm_s(stfs)
    is_tied = np.append(rate[1:] == rate[:-1], False) & (rate > 0)
    is_suspect = (counts > _PER_PEAK + _SPARE) | np.logical_or.reduceat(is_tied, offsets[:-1])
    for index in np.flatnonzero(is_suspect & ~caveat.astype(np.bool_)):
        span = slice(offsets[index], offsets[index + 1])
        caveat[index] = _of_the_count(
            counts[index], rate[span], is_tied[span], method.threshold * peak[index]
        )
    for index in np.flatnonzero(counts == 0):
        if np.count_nonzero(rate[offsets[index] : offsets[index + 1]] == peak[index]) > 1:
            reason = "The STF's top is flat, and a flat top does not count as a peak."
        elif method.kernel == "brune":
            reason = "The STF has no peak inside the record."
        else:
            reason = (
                "No peak after the origin fits a pulse of a width that the method accepts: over "
                f"{4 * method.min_sigma_s:g} s, and under {method.max_width_ratio:g} times the duration."
            )
        caveat[index] = f"{reason} Try the method gaussian_scaled."
    _mark_cut_short(caveat, _ends(rate, offsets) / peak, EFFECTIVE_LEVEL)
    _mark_dips(caveat, np.where(counts > 0, _lowest(rate, offsets) / peak, 0))
    return caveat


def scaled_caveats(
    stfs: StfBatch, method: Method, pulses: Pulses, misfit: Floats, fit: "CellFit", moment_share: Floats
) -> Texts:
    """The caveats of a scaled method. `moment_share` is the STF's moment over that which was decomposed."""
    caveat, counts = _of_the_fit(stfs, method, pulses, misfit)
    cells = fit.cells
    caveat[(fit.n_peaks == 1) & (counts > 1) & ~caveat.astype(np.bool_)] = (
        "The STF has one clear peak, so its subevents may only trace a single pulse that is not Gaussian."
    )
    caveat[fit.is_full] = "The STF has more subevents than the method can hold, so some are missing."
    for index in np.flatnonzero(cells.sample_noise > _NOISY):
        caveat[index] = (
            f"The noise is {cells.sample_noise[index]:.0%} of the peak, which hides weak or brief subevents."
        )
    for index in np.flatnonzero(moment_share != 1):
        caveat[index] = (
            "The STF's moment and magnitude count only positive rates after time 0. That gives "
            f"{moment_share[index]:.0%} of the whole curve's moment, of which the subevents are shares."
        )
    held_nm, whole_nm = np.bincount(pulses.stf_index, pulses.moment_nm, len(stfs)), cells.moment_nm
    for index in np.flatnonzero(held_nm < _MIN_HELD * whole_nm):
        caveat[index] = (
            f"The subevents hold only {held_nm[index] / whole_nm[index]:.0%} of the moment. The rest "
            "lies below the threshold: if that is an offset of the baseline, subtract it."
        )
    samples, averages = (stfs.moment_rate_nm_s, stfs.offsets), (cells.rates, cells.offsets)
    peak = peak_rate_nm_s(stfs)
    # An end's sample may be noise, and its cell may reach up a steep flank, so both must be high.
    _mark_cut_short(caveat, np.minimum(_ends(*averages), _ends(*samples) / peak), cells.end_level)
    _mark_dips(caveat, np.where(cells.noise > 0, _lowest(*averages), _lowest(*samples) / peak))
    caveat[counts == 0] = "No pulse stands out of the noise."
    caveat[cells.is_level & (cells.noise == 0)] = "The moment rate is constant, so there is no pulse."
    caveat[~cells.is_resolved] = "Fewer than four samples lie on the pulse, too few to measure its width."
    return caveat


def _of_the_fit(stfs: StfBatch, method: Method, pulses: Pulses, misfit: Floats) -> tuple[Texts, Ints]:
    """The caveats that any method can have, and each STF's number of subevents."""
    caveat: Texts = np.full(len(stfs), None)
    caveat[pulses.stf_index[pulses.is_at_bound]] = (
        "A subevent is at an end of the range searched, so it is not a measurement: see is_at_bound."
    )
    for index in np.flatnonzero(misfit > method.max_misfit):
        caveat[index] = f"The subevents fit poorly: the misfit is {quantity(misfit[index])}."
    caveat[_has_flat_top(stfs)] = "The STF's top is flat, so the subevents only approximate its outline."
    return caveat, np.bincount(pulses.stf_index, minlength=len(stfs))


def _of_the_count(count: int, rates: Floats, is_tied: Bools, level: float) -> str | None:
    """Why a forward pass has found far more subevents than the STF has clear peaks, or fewer."""
    from .peaks import clear_peaks  # here, because it loads numba

    tops = clear_peaks(rates, level, level / 2)
    if count > _PER_PEAK * len(tops) + _SPARE:
        doubt = f"only {counted(len(tops), 'clear peak')}, so many of its subevents may follow ripples"
    elif count < len(tops) and is_tied[tops].any():
        doubt = f"{counted(len(tops), 'clear peak')}, but one with a flat top gets no subevent"
    else:
        return None
    return f"The STF has {doubt}. Compare with the method gaussian_scaled."


def _has_flat_top(stfs: StfBatch) -> Bools:
    return samples_above(stfs, _FLAT_LEVEL) > 2 + _FLAT_SHARE * samples_above(stfs, 0.5)


def _ends(rates: Floats, offsets: Ints) -> Floats:
    """The first rate of each curve in one row, and the last in another."""
    return rates[np.array([offsets[:-1], offsets[1:] - 1])]


def _lowest(rates: Floats, offsets: Ints) -> Floats:
    return np.minimum.reduceat(rates, offsets[:-1])


def _mark_dips(caveat: Texts, lowest: Floats) -> None:
    """`lowest` is each STF's lowest rate, as a share of its peak."""
    for index in np.flatnonzero(lowest < -_DEEP_DIP):
        caveat[index] = (
            f"The moment rate dips below zero by {-lowest[index]:.0%} of its peak, "
            "so subevents up to that height may be noise."
        )


def _mark_cut_short(caveat: Texts, ends: Floats, level: float | Floats) -> None:
    """`ends` are the rates at each record's ends, as shares of its peak."""
    for end, shares in zip(("starts", "ends"), ends, strict=True):
        for index in np.flatnonzero(shares > level):
            caveat[index] = (
                f"The record {end} at {shares[index]:.0%} of its peak, so part of the STF may be missing."
            )
