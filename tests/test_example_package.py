"""The manual's example package installs, and its reader, kernel and product give the right numbers."""

import math
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import stfdb
from tests.warehouse.tools import stfdb_cli

DOCS = Path(__file__).parents[1] / "docs"
STEP_S = 0.0703125
# Peak time and half-width in s, and height in 1e18 N m/s. The forward pass puts each peak on a sample.
PULSES = [(85 * STEP_S, 3.0, 2.0), (228 * STEP_S, 2.0, 1.0)]
BROKEN = """
[stfdb.readers]
lost = no_such_module:READER
[stfdb.kernels]
odd = math:pi
[stfdb.products]
odd = math:e
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A warehouse made where the example is installed beside a broken package, and what the commands said."""
    folder = tmp_path_factory.mktemp("example")
    source, site = shutil.copytree(DOCS / "example", folder / "source"), folder / "site"
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(source.glob("dist/*.whl"))) as wheel:
        wheel.extractall(site)
    (broken := site / "broken-1.dist-info").mkdir()
    (broken / "METADATA").write_text("Name: broken\nVersion: 1\n")
    (broken / "entry_points.txt").write_text(BROKEN)

    time_s = np.arange(0, 25, STEP_S)
    rate = sum(h * np.cos(np.pi / 2 * np.clip((time_s - t) / w, -1, 1)) ** 2 for t, w, h in PULSES)
    (folder / "quake.txt").write_text("STEPS 70.3125\n" + "\n".join(f"{value:.9f}" for value in rate))
    options = {"cwd": folder, "env": {"PYTHONPATH": str(site)}}
    said = stfdb_cli("ingest", "quake.txt", **options).stderr
    said += stfdb_cli("decompose", "--method", "my_cosine", "--kernel", "cosine", **options).stderr
    return stfdb.open(folder / "data"), said


def test_the_readers_curve_gets_units_an_id_and_provenance(built):
    (row,) = built[0].sql("FROM stfs").to_dicts()
    assert (row["stf_id"], row["format"], row["source_file"]) == ("user:quake", "steps", "quake.txt")
    assert len(row["source_sha256"]) == 64
    assert row["peak_rate_nm_s"] == pytest.approx(2e18)
    assert row["peak_time_s"] == pytest.approx(PULSES[0][0])


def test_the_kernel_recovers_pulses_of_its_shape(built):
    rows = built[0].sql("FROM all_subevents WHERE method = 'my_cosine' ORDER BY subevent_index")
    assert rows["peak_time_s"].to_list() == pytest.approx([t for t, _, _ in PULSES])
    # A raised cosine is at half its height one half-width apart, and its area is height times half-width.
    assert rows["half_maximum_width_s"].to_list() == pytest.approx([w for _, w, _ in PULSES], rel=0.03)
    assert rows["moment_nm"].to_list() == pytest.approx([w * h * 1e18 for _, w, h in PULSES], rel=0.03)
    assert rows["sigma_s"].null_count() == 2


def test_the_product_gives_the_moments_of_the_pulses(built):
    times, widths, heights = np.array(PULSES).T
    mean_s = np.average(times, weights=widths * heights)
    variances = (times - mean_s) ** 2 + widths**2 * (1 / 3 - 2 / math.pi**2)
    spread_s = np.sqrt(np.average(variances, weights=widths * heights))
    found = built[0].sql("SELECT centroid_time_s, spread_s FROM centroids").row(0)
    assert found == pytest.approx((mean_s, spread_s), rel=1e-4)


@pytest.mark.parametrize("named", ["lost .* stfdb.readers", "odd .* stfdb.kernels", "odd .* stfdb.products"])
def test_a_broken_extension_is_named(built, named):
    assert re.search(f"Warning: The extension {named} is left out", built[1])


def test_the_rows_outlive_a_build_without_the_package(built, tmp_path):
    db = stfdb.open(shutil.copytree(built[0].path, tmp_path / "data"))
    queries = ["FROM centroids", "FROM all_subevents WHERE method = 'my_cosine' ORDER BY ALL"]
    with pytest.warns(stfdb.ExtensionWarning, match="my_cosine needs the kernel cosine"):
        db.ingest(stfdb.from_arrays([0, 2, 4], [0, 1e18, 0], name="later"))
    with pytest.warns(stfdb.ExtensionWarning, match="my_cosine needs the kernel cosine"):
        db.build(offline=True, ensembles="none")
    assert [db.sql(query).rows() for query in queries] == [built[0].sql(query).rows() for query in queries]


def test_the_manual_quotes_the_package():
    page = (DOCS / "extending.md").read_text(encoding="utf-8")
    quoted = re.findall(r"```(?:python|toml)\n(.*?)```", page, re.DOTALL)
    package = "".join(path.read_text(encoding="utf-8") for path in (DOCS / "example").glob("*.*"))
    assert len(quoted) == 5
    assert [block for block in quoted if block not in package] == []
