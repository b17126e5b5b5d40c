"""Figures as files."""

import io
import logging
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import WarehouseError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from stfdb.ingest.records import StfRecord
    from stfdb.transforms import Decomposition

    from .data import Source

# Without a date, the same data give the same bytes.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
_LOG = logging.getLogger(__package__)


def plot_stf(stf: "StfRecord", decomposition: "Decomposition", path: str | os.PathLike[str]) -> None:
    """Draw an STF with its subevents, beside its spectrum, as PNG, PDF or SVG by the path's ending."""
    path = Path(path)
    if _format_of(path) not in _METADATA:
        raise WarehouseError(f"{path}: the name must end in .png, .pdf or .svg.")
    if not path.parent.is_dir():
        raise WarehouseError(f"{path}: the folder {path.parent} does not exist.")

    from matplotlib.figure import Figure

    from . import style
    from .one_stf import draw_stf

    with style.styled():
        figure = Figure(layout="constrained")
        draw_stf(figure, stf, decomposition)
        save(figure, path)


def write_figures(
    db: "Source", folder: str | os.PathLike[str], *, say: Callable[[str], None] = _LOG.warning
) -> list[Path]:
    """Draw the counterparts of the papers' figures from a warehouse, each as PNG and PDF.

    A figure whose data are absent is skipped, and `say` is told which command gets them.
    """
    from matplotlib.figure import Figure

    from . import style
    from .data import Data, MissingDataError
    from .registry import FIGURES

    folder = Path(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WarehouseError(f"{folder} cannot be made a folder: {error.strerror or error}.") from error
    data, paths = Data(db), []
    skipped: dict[str, list[str]] = {}
    for name, draw in FIGURES.items():
        with style.styled():
            figure = Figure(layout="constrained")
            try:
                draw(data, figure)
            except MissingDataError as missing:
                skipped.setdefault(missing.command, []).append(name)
                continue
            for ending in ("png", "pdf"):
                paths.append(folder / f"{name}.{ending}")
                save(figure, paths[-1])
                figure.set_layout_engine(None)  # keep the layout: finding it takes as long as drawing
    for command, names in skipped.items():
        say(f"Skipped for lack of data: {', '.join(names)}. Run: {command}")
    return paths


def save(figure: "Figure", path: Path) -> None:
    """Write a figure. It is drawn first, so that a failure to draw leaves an older file as it was."""
    drawn = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # a name in a script that the font lacks
        figure.savefig(drawn, format=_format_of(path), metadata=_METADATA[_format_of(path)])
    try:
        path.write_bytes(drawn.getvalue())
    except OSError as error:
        raise WarehouseError(f"{path} cannot be written: {error.strerror or error}.") from error


def _format_of(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")
