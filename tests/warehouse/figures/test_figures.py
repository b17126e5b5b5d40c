"""The print figures."""

import io
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from typer.testing import CliRunner

import stfdb
from stfdb.cli import app
from stfdb.figures import plot_stf, style, write_figures
from stfdb.figures.data import Data, MissingDataError
from stfdb.figures.registry import FIGURES
from stfdb.ingest.records import StfRecord, Subfaults
from tests.samples import TINY_RUN, gaussians

THEORY = {"two_pulse_example", "two_pulse_maps", "spectral_ratios"}
# What the sample warehouse lacks: the papers' own earthquakes, USGS data and the poster's preset.
SPECIAL = {"gaussian_examples", "brune_examples", "palu", "usgs_scaling", "rupture_radii", "asperities"}
PULSES = ((4, 1.0, 1e19), (9, 1.5, 3e19))


def record(catalog, name, **more):
    return StfRecord(*gaussians(*PULSES), catalog=catalog, name=name, **more)


@pytest.fixture(scope="module")
def samples(sample_db):
    return Data(sample_db)


@pytest.fixture(scope="module")
def special(tmp_path_factory):
    """Made-up curves under the ids that the figures of single earthquakes ask for."""
    names = ("19940314_043015", "20150703_064321", "20171208_095108", "20161225_142227", "20180928_100245")
    n = 20
    cells = {name: np.ones(n) for name in Subfaults.__dataclass_fields__}
    cells |= {
        "longitude": np.linspace(0, 0.5, n),
        "slip_m": np.linspace(2, 0.1, n),
        "moment_nm": np.full(n, 1e19),
    }
    db = stfdb.Warehouse(tmp_path_factory.mktemp("special"))
    model = record("usgs", "us1000abcd", subfaults=Subfaults(**cells))
    db.ingest([*(record("scardec", name) for name in names), record("usgs_2019", "1000abcd"), model])
    db.simulate("asperities", runs=3, **TINY_RUN)
    return Data(db)


def drawn(name, data):
    with style.styled():
        figure = Figure()
        FIGURES[name](data, figure)
    return figure


@pytest.mark.parametrize("name", FIGURES)
def test_every_panel_has_data_and_a_labelled_axis(request, name):
    figure = drawn(name, request.getfixturevalue("special" if name in SPECIAL else "samples"))
    panels = [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]
    assert len(panels) >= 2
    assert panels[0].get_ylabel()
    for axes, letter in zip(panels, "abcdef", strict=False):
        assert axes.has_data()
        assert axes.get_xlabel()
        assert axes.get_title("left").startswith(f"({letter})")
    if name in SPECIAL:  # with so few rows, axes and fits are at their most degenerate
        with style.styled():
            figure.savefig(io.BytesIO(), format="raw", dpi=30)


def test_the_scaling_figure_shows_every_subevent_and_their_least_squares_line(sample_db, samples):
    cloud, _, line, *_ = drawn("moment_scaling", samples).axes[0].lines
    rows = sample_db.sql("SELECT main_moment_nm, moment_nm FROM subevents WHERE catalog = 'scardec'")
    assert sorted(map(tuple, cloud.get_xydata())) == sorted(rows.rows())
    fits = [np.polyfit(*np.log10(points).T, 1) for points in (line.get_xydata(), rows.to_numpy())]
    assert fits[0] == pytest.approx(fits[1])


def test_the_shaded_subevents_add_up_to_a_curve_that_is_made_of_gaussians(special):
    stf, summed = drawn("gaussian_examples", special).axes[0].lines
    assert summed.get_ydata() == pytest.approx(stf.get_ydata(), abs=0.1 * stf.get_ydata().max())


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("palu", "stfdb fetch usgs --event us1000h3p4"),
        ("usgs_scaling", "stfdb fetch danre2019"),
        ("rupture_radii", "stfdb fetch usgs"),
        ("asperities", "stfdb simulate asperities"),
        ("brune_examples", "stfdb fetch scardec"),
    ],
)
def test_a_figure_without_data_names_the_command_that_gets_them(samples, name, command):
    with pytest.raises(MissingDataError, match=command):
        drawn(name, samples)


def test_an_empty_warehouse_gives_the_theory_and_says_what_to_run_for_the_rest(tmp_path):
    stfdb.Warehouse(tmp_path / "data").build(offline=True, ensembles="none")
    folder, before = tmp_path / "new" / "figures", dict(matplotlib.rcParams)
    arguments = ["reproduce", "--figures", str(folder), "--warehouse", str(tmp_path / "data")]
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert {path.name for path in folder.iterdir()} == {
        f"{n}.{end}" for n in THEORY for end in ("png", "pdf")
    }
    assert all(
        path.read_bytes()[:4] == {".png": b"\x89PNG", ".pdf": b"%PDF"}[path.suffix]
        for path in folder.iterdir()
    )
    assert all(name in result.stderr for name in set(FIGURES) - THEORY)
    assert "Run: stfdb simulate self_affine --runs 600" in result.stderr
    assert dict(matplotlib.rcParams) == before


def test_a_file_in_place_of_the_folder_is_refused(sample_db, tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(stfdb.WarehouseError, match="taken cannot be made a folder"):
        write_figures(sample_db, tmp_path / "taken")


@pytest.mark.parametrize(("ending", "start"), [("png", b"\x89PNG"), ("PDF", b"%PDF"), ("svg", b"<?xml")])
def test_one_stf_is_drawn_in_the_format_of_the_ending(tmp_path, ending, start):
    stf = record("user", "mine")
    plot_stf(stf, stfdb.decompose(stf), tmp_path / f"stf.{ending}")
    assert (tmp_path / f"stf.{ending}").read_bytes().startswith(start)


@pytest.mark.filterwarnings("error")
def test_a_name_is_text_and_never_mathematics_even_without_subevents(tmp_path):
    stf = record("user", r"$\frac{$ 地震")
    plot_stf(stf, replace(stfdb.decompose(stf), subevents=()), tmp_path / "stf.svg")
    ElementTree.parse(tmp_path / "stf.svg")
    assert r"user:$\frac{$ 地震: 0 subevents" in (tmp_path / "stf.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("stf.jpg", "must end in .png, .pdf or .svg"),
        ("no/stf.png", "does not exist"),
        ("dir.png", "cannot be written"),
    ],
)
def test_a_path_that_cannot_take_the_figure_is_refused(tmp_path, path, message):
    (tmp_path / "dir.png").mkdir()
    stf = record("user", "mine")
    with pytest.raises(stfdb.WarehouseError, match=message):
        plot_stf(stf, stfdb.decompose(stf), tmp_path / path)


def test_matplotlib_is_loaded_late_and_pyplot_never():
    code = """
import sys, stfdb.figures
assert "matplotlib" not in sys.modules
import stfdb.figures.registry
assert "matplotlib" in sys.modules and "matplotlib.pyplot" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
