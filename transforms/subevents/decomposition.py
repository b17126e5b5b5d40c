"""Split STFs into subevents, a batch at a time or one alone."""

import math
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import as_floats, integrate, rank_within
from ..magnitude import moment_magnitude
from ..ranges import range_of
from ..stf import Floats, Stf, StfBatch
from ..support import support_moment_nm
from .caveats import caveats
from .kernels import Pulses, load_kernel
from .methods import Method, resolve_method
from .results import BatchDecomposition, DecompositionColumns, SubeventColumns


@dataclass(frozen=True)
class Subevent:
    """One pulse. A field that its kernel does not have is None."""

    subevent_index: int  # from 1, in order of peak time
    peak_time_s: float
    peak_rate_nm_s: float
    onset_time_s: float | None  # triangle and Brune
    sigma_s: float | None  # Gaussian
    half_width_s: float | None  # triangle
    corner_hz: float | None  # Brune
    duration_s: float  # width at 10% of the peak
    half_maximum_width_s: float
    moment_nm: float
    is_largest: bool
    is_at_bound: bool  # the width or corner is an end of the range searched
    moment_fraction: float = math.nan  # of the STF's moment

    @property
    def mw(self) -> float:
        """The moment magnitude of this pulse."""
        return moment_magnitude(self.moment_nm)


@dataclass(frozen=True)
class Decomposition:
    """The subevents of one STF, and how well their sum rebuilds it."""

    method: Method
    subevents: tuple[Subevent, ...]
    misfit: float  # ∫|STF − sum of pulses| / ∫|STF|
    moment_ratio: float  # summed subevent moment over the STF's
    is_accepted: bool  # there is a subevent, and the misfit is within the method's limit
    is_in_range: bool = True  # the method suits the STF's time scale and sampling
    caveat: str | None = None  # why the result is empty, out of range or doubtful

    def pulses(self, time_s: ArrayLike) -> Floats:
        """Moment rate in N m/s of each subevent (rows) at these times (columns)."""
        time, kernel = as_floats(time_s), load_kernel(self.method.kernel)
        rates = np.empty((len(self.subevents), *time.shape))
        for row, subevent in zip(rates, self.subevents, strict=True):
            shape = kernel.shape(time - subevent.peak_time_s, getattr(subevent, kernel.parameter))
            row[:] = subevent.peak_rate_nm_s * shape
        return rates


def decompose(stf: Stf, method: str | Method = "gaussian", **overrides: object) -> Decomposition:
    """Split one STF into subevents, as in `decompose(stf, "gaussian", threshold=0.05)`.

    `method` is a Method or the name of a default one, and `overrides` replace its parameters.
    """
    method = resolve_method(method, **overrides)
    result = decompose_batch(StfBatch.of([stf]), method)
    columns = [getattr(result.subevents, field.name).tolist() for field in fields(Subevent)]
    columns = [[None if math.isnan(value) else value for value in column] for column in columns]
    return Decomposition(
        method=method,
        subevents=tuple(Subevent(*row) for row in zip(*columns, strict=True)),
        misfit=float(result.stfs.misfit[0]),
        moment_ratio=float(result.stfs.moment_ratio[0]),
        is_accepted=bool(result.stfs.is_accepted[0]),
        is_in_range=bool(result.stfs.is_in_range[0]),
        caveat=result.stfs.caveat[0],
    )


def decompose_batch(batch: StfBatch, method: Method) -> BatchDecomposition:
    """Split every STF of a batch. An STF's result does not depend on the others."""
    from ..resampling import resample_batch

    records = resample_batch(batch)
    pulses, residual = load_kernel(method.kernel).find(records, method)
    result = assemble(batch, records, pulses, residual, method)
    if method.is_refined:
        from .refined import refine_batch

        return refine_batch(batch, result, method)
    return result


def assemble(
    batch: StfBatch, records: StfBatch, pulses: Pulses, residual: Floats, method: Method
) -> BatchDecomposition:
    """The result columns for pulses found in `records`, the resampled `batch`, leaving `residual`."""
    counts = np.bincount(pulses.stf_index, minlength=len(batch))
    left = integrate(records.time_s, np.abs(residual), records.offsets)
    whole = integrate(records.time_s, np.abs(records.moment_rate_nm_s), records.offsets)
    misfit = np.divide(left, whole, out=np.ones(len(batch)), where=counts > 0)
    moment_nm = support_moment_nm(batch.time_s, batch.moment_rate_nm_s, batch.offsets)
    subevents, ranges = _subevent_columns(pulses, method, moment_nm), range_of(batch)
    stfs = DecompositionColumns(
        n_subevents=counts,
        misfit=misfit,
        moment_ratio=np.bincount(pulses.stf_index, pulses.moment_nm, minlength=len(batch)) / moment_nm,
        is_accepted=(counts > 0) & (misfit <= method.max_misfit),
        is_in_range=ranges.is_in_range,
        caveat=caveats(batch, method, subevents, misfit, ranges.caveat),
    )
    return BatchDecomposition(stfs, subevents)


def _subevent_columns(pulses: Pulses, method: Method, moment_nm: Floats) -> SubeventColumns:
    kernel = load_kernel(method.kernel)
    n = len(pulses.stf_index)
    subevent_index = rank_within(pulses.stf_index)
    is_largest = np.zeros(n, dtype=np.bool_)
    by_size = np.lexsort((-pulses.moment_nm, pulses.stf_index))  # stable: the earlier of equals wins
    is_largest[by_size[subevent_index == 1]] = True
    shapes = {name: np.full(n, np.nan) for name in ("onset_time_s", "sigma_s", "half_width_s", "corner_hz")}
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
