"""The part of a fault that slipped within a window of time, and what kind of part it is."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.integrate import cumulative_trapezoid

from stfdb.solver import PlaneRupture, Sampling
from stfdb.solver.arrays import Bools, Floats

SAMPLING = Sampling(max_times=640, max_nodes=200)
_PATCH_SHARE = 0.5  # of the slip within a window
_ONE_PIECE_SHARE = 0.9  # of the patch's slip within the window


@dataclass(frozen=True)
class History:
    """A run's slip so far, as `slip_m[time, row, column]`, and its maps on the same cells."""

    time_s: Floats
    x_km: Floats
    y_km: Floats
    slip_m: Floats
    prestress_mpa: Floats
    stress_change_mpa: Floats

    @classmethod
    def of(cls, run: PlaneRupture) -> "History":
        """From a run that kept its slip rate. The cells beyond the rupture's extent are dropped."""
        field = run.slip_rate
        assert field is not None
        cells = np.ix_(np.searchsorted(run.y_km, field.y_km), np.searchsorted(run.x_km, field.x_km))
        ((rows, columns),) = ndimage.find_objects((run.slip_m[cells] > 0).astype(int))
        along_strike_m_s = field.components_m_s[:, 0, rows, columns]
        slip_m = cumulative_trapezoid(along_strike_m_s, dx=float(field.time_s[1]), axis=0, initial=0)
        maps = (values[cells][rows, columns] for values in (run.prestress_mpa, run.stress_change_mpa))
        return cls(field.time_s, field.x_km[columns], field.y_km[rows], slip_m, *maps)

    def slip_within(self, centre_s: float, width_s: float) -> Floats:
        """The map of the slip within a window, which is widened to the nearest steps that were kept."""
        first = max(int(np.searchsorted(self.time_s, centre_s - width_s / 2, "right")) - 1, 0)
        last = np.searchsorted(self.time_s[:-1], centre_s + width_s / 2)
        return np.asarray(self.slip_m[last] - self.slip_m[first])


def patch_of(slip_m: Floats) -> Bools:
    """The smallest set of cells that holds half of the slip.

    >>> patch_of(np.array([[1.0, 4.0, 2.0, 3.0]])).tolist()
    [[False, True, False, True]]
    """
    ranked = np.sort(slip_m, axis=None)[::-1]
    return np.asarray(slip_m >= ranked[np.searchsorted(np.cumsum(ranked), _PATCH_SHARE * ranked.sum())])


def compactness(patch: Bools) -> float:
    """The area over that of a disc with the same moment of inertia per area: 1 for a disc, less for all else.

    A square gives 3/π, and a ring whose radii are as 1 to 2 gives 3/5.

    >>> radius = np.hypot(*np.mgrid[-99:100, -99:100])
    >>> [round(compactness(shape), 2) for shape in (radius >= 0, radius < 80, abs(radius - 60) < 20)]
    [0.95, 1.0, 0.6]
    """
    inertia = np.argwhere(patch).var(axis=0).sum() + 1 / 6  # the last term is that of a cell by itself
    return float(patch.sum() / (2 * np.pi * inertia))


def describe_patch(history: History, centre_s: float, width_s: float) -> dict[str, float]:
    """Measures of the patch that slipped within a window."""
    final, gained = history.slip_m[-1], history.slip_within(centre_s, width_s)
    patch = patch_of(gained)
    labels, _ = ndimage.label(patch, np.ones((3, 3)))
    pieces = np.bincount(labels[patch], gained[patch])
    return {
        "is_one_piece": float(pieces.max() >= _ONE_PIECE_SHARE * pieces.sum()),
        "compactness": compactness(patch),
        "area_share": float(patch.sum() / np.sum(final > 0)),
        "own_slip_share": float(gained[patch].sum() / final[patch].sum()),
        "extra_prestress_mpa": history.prestress_mpa[patch].mean() - history.prestress_mpa[final > 0].mean(),
        "true_stress_drop_mpa": -np.average(history.stress_change_mpa[patch], weights=gained[patch]),
    }
