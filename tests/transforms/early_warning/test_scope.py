"""Where the early warning applies, and what the warehouse stores outside that range."""

import numpy as np
import pytest

import stfdb
from stfdb.transforms import Stf, StfBatch
from stfdb.transforms.early_warning import is_in_range, replay_batch, why_out_of_range


def pulse(mw, sigma_s, steps_per_sigma=20):
    time_s = np.arange(0, 8 * sigma_s, sigma_s / steps_per_sigma)
    peak = 10 ** (1.5 * mw + 9.1) / (sigma_s * np.sqrt(2 * np.pi))
    return time_s, peak * np.exp(-((time_s / sigma_s - 4) ** 2) / 2)


def n_estimates(samples, **more):
    return (
        stfdb.analyze(stfdb.StfRecord(*samples, name="a", **more), "gaussian")
        .sql("FROM magnitude_estimates")
        .height
    )


OUTSIDE = {
    "Mw 3.30": pulse(3.3, 1),
    "Mw 10.50": pulse(10.5, 5),
    "far slower": pulse(5.6, 20, 200),
    "far slower than any": pulse(7, 3e5),
    "samples are 1 s apart": pulse(7, 4, 4),
}


@pytest.mark.parametrize("reason", OUTSIDE)
def test_an_stf_out_of_range_gets_a_reason_and_no_rows(reason):
    assert reason in why_out_of_range(Stf(*OUTSIDE[reason]))
    assert n_estimates(OUTSIDE[reason]) == 0


def test_a_relative_stf_gets_no_rows_whatever_its_amplitude():
    usual = pulse(7, 3)
    assert why_out_of_range(Stf(*usual)) is None
    assert n_estimates(usual) > 0
    assert "no absolute moment" in why_out_of_range(Stf(*usual), is_relative=True)
    assert n_estimates(usual, flags=("relative",)) == 0


def test_leaving_stfs_out_keeps_the_others_updates_with_their_own_stf():
    batch = StfBatch.of(
        [Stf(*samples) for samples in (pulse(3.3, 1), pulse(7, 3), pulse(7, 3e5), pulse(6, 1))]
    )
    updates = replay_batch(batch, only=is_in_range(batch))
    assert dict(zip(updates.stf_index, updates.final_mw, strict=True)) == pytest.approx(
        {1: 7, 3: 6}, abs=0.01
    )
