"""What a decomposition of a batch gives, as columns. NaN marks a value that does not apply."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..arrays import Bools, Floats, Ints, Texts

if TYPE_CHECKING:
    from .scaled import CellFit


@dataclass(frozen=True, eq=False)
class SubeventColumns:
    """One entry per subevent, ordered by STF and then by peak time."""

    stf_index: Ints
    subevent_index: Ints  # from 1
    peak_time_s: Floats
    peak_rate_nm_s: Floats
    onset_time_s: Floats  # triangle and Brune
    sigma_s: Floats  # Gaussian
    half_width_s: Floats  # triangle
    corner_hz: Floats  # Brune
    duration_s: Floats  # width at 10% of the peak
    half_maximum_width_s: Floats
    moment_nm: Floats
    is_largest: Bools
    is_at_bound: Bools  # the width or corner is an end of the range searched
    moment_fraction: Floats  # of the STF's moment


@dataclass(frozen=True, eq=False)
class DecompositionColumns:
    """One entry per STF of the batch."""

    n_subevents: Ints
    misfit: Floats
    moment_ratio: Floats
    is_accepted: Bools
    is_in_range: Bools  # the method suits the STF's time scale and sampling
    caveat: Texts  # why the result is empty, out of range or doubtful; else None


@dataclass(frozen=True, eq=False)
class BatchDecomposition:
    """The decomposition of every STF of a batch by one method."""

    stfs: DecompositionColumns
    subevents: SubeventColumns
    cell_fit: "CellFit | None" = None  # of a scaled method: where its trials of stability start
