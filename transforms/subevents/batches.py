"""Split a batch of STFs into subevents by any method, and describe the result in columns."""

from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats, Texts, integrate, rank_within
from ..extensions import warn_of_extension
from ..ranges import range_of
from ..stf import StfBatch
from ..support import MOMENT_TOLERANCE, support_moment_nm
from .caveats import fixed_step_caveats, scaled_caveats
from .kernel import PARAMETERS
from .kernels import GROUP, KERNELS, load_kernel
from .methods import Method
from .pulses import Pulses
from .results import BatchDecomposition, DecompositionColumns, SubeventColumns

# The modules that load numba are imported where they are first needed.


def decompose_batch(batch: StfBatch, method: Method) -> BatchDecomposition:
    """Split every STF of a batch. An STF's result does not depend on the others.

    >>> from stfdb.transforms import Stf
    >>> time_s = np.linspace(0, 20, 401)
    >>> one, two = (np.exp(-((time_s - peak_s) ** 2)) for peak_s in (5, 12))
    >>> batch = StfBatch.of([Stf(time_s, 1e18 * one), Stf(time_s, 1e18 * (one + two))])
    >>> decompose_batch(batch, Method(is_scaled=True)).stfs.n_subevents.tolist()
    [1, 2]
    """
    from ..resampling import resample_batch

    if method.is_scaled:
        return _scaled_result(batch, method)
    records = resample_batch(batch)
    try:
        result = _fixed_step_result(batch, method, records, *load_kernel(method.kernel).find(records, method))
    except Exception as error:
        if method.kernel in KERNELS:
            raise
        warn_of_extension(method.kernel, GROUP, error)
        return _failure(batch, method, f"The kernel {method.kernel} failed: {error}")
    return refine_batch(batch, result, method) if method.is_refined else result


def refine_batch(batch: StfBatch, start: BatchDecomposition, method: Method) -> BatchDecomposition:
    """Fit together the Gaussians of `start`, a decomposition of `batch` by the published method."""
    from ..resampling import resample_batch
    from .refined import refine

    if np.isnan(start.subevents.sigma_s).any() or len(start.stfs.n_subevents) != len(batch):
        raise ValueError("start must be a Gaussian decomposition of this batch.")
    records = resample_batch(batch)
    return _fixed_step_result(batch, method, records, *refine(records, start.subevents, method))


def _fixed_step_result(
    batch: StfBatch, method: Method, records: StfBatch, pulses: Pulses, residual: Floats
) -> BatchDecomposition:
    """The result for pulses that leave `residual` of `records`, which is the resampled `batch`."""
    misfit, ranges = _misfit(records, pulses, residual), range_of(batch)
    caveat = np.where(ranges.is_in_range, fixed_step_caveats(batch, method, pulses, misfit), ranges.caveat)
    moment_nm = support_moment_nm(batch.time_s, batch.moment_rate_nm_s, batch.offsets)
    return _result(method, pulses, moment_nm, misfit, ranges.is_in_range, caveat)


def _scaled_result(batch: StfBatch, method: Method) -> BatchDecomposition:
    from .cells import cells_of
    from .scaled import CellFit, residual_of

    fit = CellFit.of(cells_of(batch, method.threshold), method)
    pulses = fit.pulses()
    misfit = _misfit(batch, pulses, residual_of(batch, pulses))
    has_pulse = np.isin(np.arange(len(batch)), pulses.stf_index)
    # The STF's own moment leaves out what comes before the origin, and takes positive noise for moment.
    own_nm = support_moment_nm(batch.time_s, batch.moment_rate_nm_s, batch.offsets)
    fitted_nm = fit.cells.moment_nm
    differs = (fitted_nm > 0) & (np.abs(own_nm - fitted_nm) > MOMENT_TOLERANCE * fitted_nm)
    moment_nm = np.where(differs, fitted_nm, own_nm)
    caveat = scaled_caveats(batch, method, pulses, misfit, fit, own_nm / moment_nm)
    return replace(_result(method, pulses, moment_nm, misfit, has_pulse, caveat), cell_fit=fit)


def _failure(batch: StfBatch, method: Method, reason: str) -> BatchDecomposition:
    """No subevent for any STF."""
    ones, none = np.ones(len(batch)), np.empty(0)
    pulses = Pulses(none.astype(np.int64), none, none, none, none, none > 0)
    return _result(
        replace(method, kernel="gaussian"), pulses, ones, ones, ones < 0, np.full(len(batch), reason, object)
    )


def _misfit(records: StfBatch, pulses: Pulses, residual: Floats) -> Floats:
    left = integrate(records.time_s, np.abs(residual), records.offsets)
    whole = integrate(records.time_s, np.abs(records.moment_rate_nm_s), records.offsets)
    has_pulse = np.isin(np.arange(len(records)), pulses.stf_index)
    return np.divide(left, whole, out=np.ones(len(records)), where=has_pulse)


def _result(
    method: Method, pulses: Pulses, moment_nm: Floats, misfit: Floats, is_in_range: Bools, caveat: Texts
) -> BatchDecomposition:
    counts = np.bincount(pulses.stf_index, minlength=len(misfit))
    stfs = DecompositionColumns(
        n_subevents=counts,
        misfit=misfit,
        moment_ratio=np.bincount(pulses.stf_index, pulses.moment_nm, minlength=len(misfit)) / moment_nm,
        is_accepted=(counts > 0) & (misfit <= method.max_misfit),
        is_in_range=is_in_range,
        caveat=caveat,
    )
    return BatchDecomposition(stfs, _subevent_columns(pulses, method, moment_nm))


def _subevent_columns(pulses: Pulses, method: Method, moment_nm: Floats) -> SubeventColumns:
    kernel = load_kernel(method.kernel)
    n = len(pulses.stf_index)
    subevent_index = rank_within(pulses.stf_index)
    is_largest = np.zeros(n, dtype=np.bool_)
    by_size = np.lexsort((-pulses.moment_nm, pulses.stf_index))  # stable: the earlier of equals wins
    is_largest[by_size[subevent_index == 1]] = True
    shapes = {name: np.full(n, np.nan) for name in ("onset_time_s", *PARAMETERS)}
    shapes[kernel.parameter] = pulses.width
    if kernel.rise_time_s:
        shapes["onset_time_s"] = pulses.peak_time_s - kernel.rise_time_s(pulses.width)
    return SubeventColumns(
        stf_index=pulses.stf_index,
        subevent_index=subevent_index,
        peak_time_s=pulses.peak_time_s,
        peak_rate_nm_s=pulses.peak_rate_nm_s,
        duration_s=kernel.duration_s(pulses.width),
        half_maximum_width_s=kernel.half_maximum_width_s(pulses.width),
        moment_nm=pulses.moment_nm,
        is_largest=is_largest,
        is_at_bound=pulses.is_at_bound,
        moment_fraction=pulses.moment_nm / moment_nm[pulses.stf_index],
        **shapes,
    )
