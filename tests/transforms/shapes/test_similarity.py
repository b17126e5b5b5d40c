import duckdb
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from stfdb.transforms.shapes.similarity import shape_distance, shapes
from stfdb.transforms.stf import Stf, StfBatch

TIME = np.linspace(0, 20, 2001)


def shape(rate, time=TIME):
    return shapes(StfBatch.of([Stf(time, rate)]))[0]


def pair(first, second):
    return first * norm.pdf(TIME, 6, 1) + second * norm.pdf(TIME, 12, 1)


def test_a_boxcar_is_flat_at_one():
    assert shape(np.full(len(TIME), 3e18)) == pytest.approx(np.ones(64))


def test_a_gaussian_gives_the_bins_of_the_normal_distribution():
    edges = np.linspace(norm.ppf(0.05), norm.ppf(0.95), 65)
    assert shape(norm.pdf(TIME, 10, 2)) == pytest.approx(np.diff(norm.cdf(edges)) * 64 / 0.9, rel=1e-3)


@given(st.floats(1e-3, 1e22), st.floats(0.01, 100), st.floats(-5, 50))
def test_size_duration_and_start_time_do_not_change_the_shape(size, stretch, delay):
    assert shape(size * pair(1, 2), stretch * TIME + delay) == pytest.approx(shape(pair(1, 2)), abs=1e-6)


def test_uneven_sampling_gives_the_same_shape():
    kept = np.sort(np.random.default_rng(0).choice(len(TIME), 1000, replace=False))
    assert shape(pair(1, 2)[kept], TIME[kept]) == pytest.approx(shape(pair(1, 2)), abs=0.02)


def test_the_order_of_pulses_matters_more_than_their_exact_ratio():
    near, far = shape_distance(shape(pair(1, 2)), np.array([shape(pair(1, 2.5)), shape(pair(2, 1))]))
    assert 0 < near < far / 3


def test_sql_list_distance_is_the_same_distance():
    one, other = shape(pair(1, 2)), shape(pair(2, 1))
    (in_sql,) = duckdb.execute("SELECT list_distance(?, ?)", [one.tolist(), other.tolist()]).fetchone()
    assert shape_distance(one, other) == pytest.approx(in_sql)


def test_no_moment_means_no_shape():
    assert np.isnan(shapes(StfBatch(TIME, 0 * TIME, np.array([0, len(TIME)])))).all()
    assert shapes(StfBatch.of([])).shape == (0, 64)
