import numpy as np
import pytest
from matplotlib.figure import Figure

import stfdb
from stfdb.transforms import ParameterError
from tests.transforms.pulses import brune, clock, triangle

pytestmark = pytest.mark.filterwarnings("ignore::stfdb.ingest.errors.ReadWarning")

TIME = clock(60, 0.02)
TRIANGLES = ["user:short", "user:middle", "user:long"]


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    rates = {
        "short": triangle(TIME, 2, 2, 1e18),
        "middle": triangle(TIME, 5, 5, 1e19),
        "long": triangle(TIME, 20, 20, 1e21),
        "late": triangle(TIME, 30, 5, 1e19),
        "brune": brune(TIME, 0, 0.1, 1e19),
    }
    records = [stfdb.from_arrays(TIME, rate, name=name) for name, rate in rates.items()]
    records.append(stfdb.from_arrays(TIME, rates["middle"], name="relative", units="relative"))
    warehouse = stfdb.Warehouse(tmp_path_factory.mktemp("stack") / "data")
    warehouse.ingest(records)
    return warehouse


def test_triangles_of_any_size_stack_to_one_triangle(db):
    stack = db.stack(TRIANGLES)
    assert stack.stf_ids == TRIANGLES and stack.caveat is None
    for curve in (*stack.matrix, stack.median, *stack.quantiles.values()):
        assert curve == pytest.approx(triangle(stack.axis, 1, 1, 1), abs=0.003)


def test_real_time_and_size_keep_each_moment_and_give_numpys_quantiles(db):
    stack = db.stack(TRIANGLES, normalize_time=False, normalize_size=False, quantiles=[0.1], n_points=500)
    assert np.trapezoid(stack.matrix, stack.axis) == pytest.approx([1e18, 1e19, 1e21], rel=1e-3)
    assert stack.median == pytest.approx(np.median(stack.matrix, axis=0))
    frame = stack.frame()
    assert frame.columns == ["time_s", "median", "quantile_0.1", "n_stfs"]
    assert frame["quantile_0.1"].to_numpy() == pytest.approx(np.quantile(stack.matrix, 0.1, axis=0))


def test_aligning_on_the_onset_removes_a_delay(db):
    prompt, late = db.stack(["user:middle", "user:late"], align="onset").matrix
    assert late == pytest.approx(prompt, abs=1e-6)


def test_the_stacked_spectrum_of_a_brune_pulse_is_brunes(db):
    stack = db.stack("user:brune", "spectrum", normalize_time=False, normalize_size=False)
    low = stack.axis < 2
    assert stack.median[low] == pytest.approx(1e19 / (1 + (stack.axis[low] / 0.1) ** 2), rel=0.01)


def test_a_relative_stf_counts_only_where_size_is_normalised(db):
    ids = ["user:middle", "user:relative"]
    absolute, relative = db.stack(ids).matrix
    assert relative == pytest.approx(absolute)
    stack = db.stack(ids, normalize_size=False)
    assert stack.median == pytest.approx(stack.matrix[0]) and set(stack.frame()["n_stfs"]) == {1}
    assert "no absolute moment: user:relative" in repr(stack)


@pytest.mark.parametrize(("ids", "n_lines"), [([], 0), (TRIANGLES, 4)])
@pytest.mark.parametrize("of", ["rate", "spectrum"])
def test_a_stack_draws_each_stf_and_the_median(db, of, ids, n_lines):
    assert len(db.stack(ids, of).plot(Figure().subplots()).lines) == n_lines


@pytest.mark.parametrize(
    "option", [{"of": "slip"}, {"align": "peak"}, {"n_points": 1}, {"quantiles": [25]}, {"quantiles": "ab"}]
)
def test_a_bad_option_is_refused_by_name(db, option):
    with pytest.raises(ParameterError, match=f"^{next(iter(option))} "):
        db.stack(TRIANGLES, **option)


def test_an_unknown_id_is_refused(db):
    with pytest.raises(stfdb.NotFoundError, match="user:absent"):
        db.stack(["user:short", "user:absent"])


def test_large_shallow_earthquakes_stack_to_a_near_triangle(real_db):
    stack = real_db.stack(real_db.sql("FROM stfs WHERE catalog = 'scardec' AND mw >= 7 AND depth_km < 70"))
    assert len(stack) == pytest.approx(257, rel=0.01)
    peak = stack.axis[stack.median.argmax()], stack.median.max()
    assert peak == pytest.approx((0.95, 0.83), rel=0.05)
    assert np.interp(2, stack.axis, stack.median) == pytest.approx(0.07, abs=0.02)
