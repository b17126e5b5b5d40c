"""Lay a fault's cells out flat, as if the fault were unrolled onto a table.

Cells that meet edge to edge stay joined, whatever their segment and however their angles differ a little. So
a curved or a listric fault is one sheet. Sheets that do not meet lie side by side.
"""

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve
from scipy.spatial import KDTree

from ...charts import Floats

Ints = NDArray[np.intp]

_MAX_GAP = 0.75  # between two edges, in cell sizes. A radian between the strikes counts as one size.


def directions(cells: pl.DataFrame) -> tuple[Floats, Floats]:
    """Each cell's unit vectors along strike and down dip, as east, north and depth."""
    strike, dip = (np.radians(cells[name].to_numpy()) for name in ("strike_deg", "dip_deg"))
    along = np.column_stack([np.sin(strike), np.cos(strike), np.zeros(len(cells))])
    down = np.column_stack([np.cos(strike) * np.cos(dip), -np.sin(strike) * np.cos(dip), np.sin(dip)])
    return along, down


def unfolded(cells: pl.DataFrame) -> tuple[Floats, Floats]:
    """The centres of the cells in km along strike and down dip, from the top corner of the first sheet.

    The cells have `east`, `north` and `depth_km`, their angles, and their `length_km` and `width_km`.
    """
    centres, sizes = (
        cells.select("east", "north", "depth_km").to_numpy(),
        cells.select("length_km", "width_km").to_numpy(),
    )
    axes = np.stack(directions(cells), axis=1)
    first, second, offsets = map(
        np.concatenate, zip(*(_joins(centres, axes, sizes, k) for k in (0, 1)), strict=True)
    )
    flat, sheets = _placed(len(cells), first, second, offsets)
    flat = _side_by_side(flat, sheets, centres, axes[:, 0], sizes)
    return flat[:, 0], flat[:, 1]


def _joins(centres: Floats, axes: Floats, sizes: Floats, axis: int) -> tuple[Ints, Ints, Floats]:
    """The cells whose next one along an axis meets them, those next ones, and their offsets on the table."""
    half, scale = axes[:, axis] * sizes[:, axis, None] / 2, np.median(sizes)
    # With the strike among the coordinates, a cell at a fork joins the straighter branch.
    far, near = (np.hstack([edges, scale * axes[:, 0]]) for edges in (centres + half, centres - half))
    gaps, nearest = (np.asarray(each) for each in KDTree(near).query(far))
    own = np.arange(len(centres))
    is_mutual = np.asarray(KDTree(far).query(near)[1])[nearest] == own
    is_close = gaps <= _MAX_GAP * np.maximum(sizes.max(axis=1), sizes[nearest].max(axis=1))
    first = np.flatnonzero(is_mutual & is_close & (nearest != own))
    second = nearest[first]
    offsets = np.einsum("nax,nx->na", (axes[first] + axes[second]) / 2, (near[second] - far[first])[:, :3])
    offsets[:, axis] += (sizes[first, axis] + sizes[second, axis]) / 2
    return first, second, offsets


def _placed(n_cells: int, first: Ints, second: Ints, offsets: Floats) -> tuple[Floats, Ints]:
    """The places that best keep every offset, by least squares, and the sheet of each cell."""
    identity = sparse.eye_array(n_cells, format="csr")
    differences = identity[second] - identity[first]
    normal = differences.T @ differences
    sheets = connected_components(normal, directed=False)[1]
    pinned = identity[np.unique(sheets, return_index=True)[1]]  # one cell of each sheet stays at zero
    places = spsolve((normal + pinned.T @ pinned).tocsc(), differences.T @ offsets)
    return np.asarray(places).reshape(n_cells, 2), sheets.astype(np.intp)


def _side_by_side(flat: Floats, sheets: Ints, centres: Floats, along: Floats, sizes: Floats) -> Floats:
    """The sheets in their order along the whole fault, with a gap between them and their tops in line."""
    trend = np.linalg.svd(along, full_matrices=False)[2][0]
    trend *= 1 if (along @ trend).sum() >= 0 else -1
    members = np.split(np.argsort(sheets, kind="stable"), np.cumsum(np.bincount(sheets))[:-1])
    placed, start = np.empty_like(flat), 0.0
    for sheet in sorted(members, key=lambda rows: (centres[rows] @ trend).mean()):
        own = flat[sheet] * (1 if (along[sheet] @ trend).sum() >= 0 else -1, 1)  # all seen from one side
        placed[sheet] = own - (own - sizes[sheet] / 2).min(axis=0) + (start, 0)
        start = (placed[sheet, 0] + sizes[sheet, 0]).max()
    return placed
