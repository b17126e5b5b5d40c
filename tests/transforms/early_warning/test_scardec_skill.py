"""The refined decomposition and the calibrated estimator on SCARDEC's average STFs before 2018."""

import numpy as np
import pytest

from stfdb import load_calibration
from stfdb.ingest.reading import read_path
from stfdb.ingest.records import StfRecord
from stfdb.transforms.early_warning.calibrated import apply, train
from stfdb.transforms.early_warning.published import replay_batch
from stfdb.transforms.stf import StfBatch
from stfdb.transforms.subevents.decomposition import decompose_batch
from stfdb.transforms.subevents.methods import DEFAULT_METHODS


@pytest.fixture(scope="module")
def scardec(shared):
    records = read_path(shared / "data/scardec/sourcefunction_archive_all.tar.bz2")
    stfs = [r for r in records if isinstance(r, StfRecord) and r.catalog == "scardec" and r.name < "2018"]
    return StfBatch.of(stfs), np.array([int(stf.name[:4]) for stf in stfs])


def test_refining_halves_the_median_misfit_with_no_more_subevents(scardec):
    old, new = (
        decompose_batch(scardec[0], DEFAULT_METHODS[n]).stfs for n in ("gaussian", "gaussian_refined")
    )
    assert np.median(new.misfit) <= np.median(old.misfit) / 2
    assert new.n_subevents.mean() <= old.n_subevents.mean()


def test_calibrated_estimates_meet_their_targets_from_2010_on(scardec):
    batch, years = scardec
    updates = replay_batch(batch)
    result, is_test = apply(train(batch, years), updates, years), years[updates.stf_index] >= 2010
    squares = (result.estimated_mw - updates.final_mw) ** 2
    assert np.sqrt(squares[is_test].mean()) <= 0.23
    assert np.sqrt(squares[is_test & (updates.duration_fraction <= 0.2)].mean()) <= 0.40
    is_covered = (result.mw_low <= updates.final_mw) & (updates.final_mw <= result.mw_high)
    assert 0.87 <= is_covered[is_test].mean() <= 0.93


def test_the_packaged_coefficients_are_those_that_training_gives(scardec):
    batch, years = scardec
    packaged = load_calibration()
    stored, fresh = (apply(one, replay_batch(batch), years) for one in (packaged, train(batch, years)))
    for name in ("estimated_mw", "mw_low", "mw_high", "mean_mw", "offset_mw"):
        assert getattr(stored, name) == pytest.approx(getattr(fresh, name), abs=1e-3)
