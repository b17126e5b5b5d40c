"""The explorer's geometry, its limits and its command."""

import re
import socket
import subprocess
import sys

import numpy as np
import pytest
from matplotlib.path import Path as Outline

import stfdb
from stfdb.app import charts
from stfdb.app.charts import beachball, world
from stfdb.app.runtime import cache


@pytest.mark.parametrize(
    "plane", [(0, 45, 90), (0, 90, 0), (200, 50, -90), (334, 73, 161), (80, 0, 30), (9, 90, 90)]
)
def test_a_beachball_is_coloured_where_the_p_wave_leaves_in_compression(plane):
    """The radiation pattern is equation 4.89 of Aki & Richards."""
    rng = np.random.default_rng(0)
    takeoff, azimuth = rng.uniform(0, 1.5, 500), rng.uniform(0, 2 * np.pi, 500)
    strike, dip, rake = np.radians(plane)
    sin, cos, turn = np.sin, np.cos, azimuth - strike
    amplitude = (
        cos(rake) * sin(dip) * sin(takeoff) ** 2 * sin(2 * turn)
        - cos(rake) * cos(dip) * sin(2 * takeoff) * cos(turn)
        + sin(rake) * sin(2 * dip) * (cos(takeoff) ** 2 - sin(takeoff) ** 2 * sin(turn) ** 2)
        + sin(rake) * cos(2 * dip) * sin(2 * takeoff) * sin(turn)
    )
    places = (100 * np.sqrt(2) * sin(takeoff / 2) * np.array([sin(azimuth), -cos(azimuth)])).T
    first, second = (
        Outline(np.array([point.split(",") for point in outline.split("L")], float)).contains_points(places)
        for outline in re.findall(r"M([-\d.,L]+)Z", beachball.svg(*plane))
    )
    is_clear = np.abs(amplitude) > 0.02
    assert ((first ^ second) == (amplitude > 0))[is_clear].all()


@pytest.mark.parametrize(
    ("longitude", "latitude", "is_land"),
    [(2, 47, True), (-70, -33, True), (138, 36, True), (-177, 67, True), (178, -17.8, True), (0, -80, True)]
    + [(longitude, 0, False) for longitude in (-150, -25, 0, 80, 180)],
)
def test_the_map_has_land_where_the_earth_has(longitude, latitude, is_land):
    points = np.column_stack([world.land()["x"], world.land()["y"]])
    rings = [ring[~np.isnan(ring[:, 0])] for ring in np.split(points, np.flatnonzero(np.isnan(points[:, 0])))]
    place = float(world.eastings(longitude)), latitude
    assert any(Outline(ring).contains_point(place) for ring in rings if len(ring)) == is_land


def test_thinning_a_long_curve_keeps_a_spike_of_one_sample():
    time, rate = np.arange(100_003.0), np.zeros(100_003)
    rate[54_321] = 1
    kept_time, kept_rate = charts.thinned(time, rate)
    assert len(kept_time) < 5000
    assert kept_time[kept_rate == 1].tolist() == [54_321]


def test_a_third_heavy_job_is_told_that_the_server_is_busy(monkeypatch):
    monkeypatch.setattr(cache, "_WAIT_S", 0)
    with (
        cache.live_job(),
        cache.live_job(),
        pytest.raises(stfdb.WarehouseError, match="busy"),
        cache.live_job(),
    ):
        pass


def test_a_busy_port_is_refused_in_one_line(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        command = [sys.executable, "-m", "stfdb", "app", "--port", str(port)]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert result.returncode == 1
    assert result.stderr.startswith(f"Error: Port {port} is in use")
    assert len(result.stderr.splitlines()) == 1
