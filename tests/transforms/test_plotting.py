"""An STF and its decomposition print in a few lines, plot themselves and convert."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from stfdb.transforms import InvalidStfError, Stf, decompose
from tests.transforms.pulses import clock, gaussian

TIME = clock(140)
WIDE = Stf(TIME, gaussian(TIME, 35, 10, 8e21) + gaussian(TIME, 90, 12, 4e22))


def test_a_decomposition_of_many_pulses_prints_as_a_short_table():
    rate = sum(gaussian(TIME, 6 * k, 0.8, 1e18) for k in range(1, 21))
    lines = repr(decompose(Stf(TIME, rate), "gaussian_scaled")).splitlines()
    assert lines[0].startswith("20 subevents by gaussian_scaled")
    assert " ".join(lines[2].split()) == "1 6 s 3.43 s 5% 1e18 N m Mw 5.93"
    assert lines[14:] == ["and 8 more in .subevents"]


def test_a_plot_holds_the_curve_and_the_pulses_and_its_legend_covers_neither():
    ax = Figure().subplots()
    assert decompose(WIDE, "gaussian_scaled").plot(ax) is ax
    curve, total = ax.lines
    assert len(ax.collections) == 2
    np.testing.assert_array_equal(curve.get_ydata(), WIDE.moment_rate_nm_s)
    assert total.get_ydata().max() == pytest.approx(WIDE.moment_rate_nm_s.max(), rel=0.001)
    ax.figure.draw_without_rendering()
    assert not ax.get_legend().get_window_extent().count_contains(ax.transData.transform(curve.get_xydata()))


def test_slow_slip_is_plotted_in_days_and_an_empty_result_with_its_reason():
    ax = decompose(Stf(TIME * 86_400, WIDE.moment_rate_nm_s / 1e8)).plot(Figure().subplots())
    ax.figure.draw_without_rendering()
    assert ax.get_xlabel() == "Time (days)"
    assert "100" in [label.get_text() for label in ax.get_xticklabels()]
    assert "Releasing 90% of the moment takes" in ax.get_title("left")


def test_uneven_samples_become_a_trace_only_at_a_given_step():
    stf = Stf([0, 1, 4], [0, 3e18, 0])
    with pytest.raises(InvalidStfError, match="step_s"):
        stf.to_trace()
    assert stf.to_trace(step_s=1).data.tolist() == pytest.approx([0, 3e18, 2e18, 1e18, 0])
