"""The refined decomposition and the calibrated estimator on SCARDEC's average STFs before 2018."""

import numpy as np
import pytest

from stfdb import load_calibration
from stfdb.cli.retrain import train_on
from stfdb.transforms.early_warning.calibrated import ESTIMATORS, apply, train
from stfdb.transforms.early_warning.published import replay_batch
from stfdb.transforms.stf import StfBatch
from stfdb.transforms.subevents.decomposition import decompose_batch
from stfdb.transforms.subevents.methods import DEFAULT_METHODS


@pytest.fixture(scope="module")
def dated(scardec):
    return StfBatch.of(list(scardec.values())), np.array([int(name[:4]) for name in scardec])


def test_refining_halves_the_median_misfit_with_no_more_subevents(dated):
    old, new = (decompose_batch(dated[0], DEFAULT_METHODS[n]).stfs for n in ("gaussian", "gaussian_refined"))
    assert np.median(new.misfit) <= np.median(old.misfit) / 2
    assert new.n_subevents.mean() <= old.n_subevents.mean()


def test_calibrated_estimates_meet_their_targets_from_2010_on(dated):
    batch, years = dated
    updates = replay_batch(batch)
    result, is_test = apply(train(batch, years), updates, years), years[updates.stf_index] >= 2010
    squares = (result.estimated_mw - updates.final_mw) ** 2
    assert np.sqrt(squares[is_test].mean()) <= 0.23
    assert np.sqrt(squares[is_test & (updates.duration_fraction <= 0.2)].mean()) <= 0.40
    is_covered = (result.mw_low <= updates.final_mw) & (updates.final_mw <= result.mw_high)
    assert 0.87 <= is_covered[is_test].mean() <= 0.93


def test_the_packaged_coefficients_are_those_that_training_gives(real_db):
    trained = train_on(real_db)
    assert trained == {estimator: load_calibration(estimator) for estimator in ESTIMATORS}
