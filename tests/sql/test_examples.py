"""The example queries run, also in the explorer's sandbox, and have something to say."""

import pytest

import stfdb
from stfdb.query import views

EXAMPLES = {example.name: example for example in stfdb.list_examples()}
NEED_REAL_DATA = ("03_one_earthquake", "21_rupture_radii")


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_answers_in_the_sandbox(sample_db, name):
    assert (sample_db.sql_guarded(EXAMPLES[name].text).frame.height > 0) == (name not in NEED_REAL_DATA)


@pytest.mark.parametrize("name", [*NEED_REAL_DATA, "24_null_test", "25_known_truth"])
def test_examples_answer_on_real_data_without_synthetic_stfs(real_db, name):
    assert real_db.sql(EXAMPLES[name].text).height > 0


def test_every_example_opens_with_a_question():
    assert len(EXAMPLES) >= 15
    assert [name for name, example in EXAMPLES.items() if "?" not in example.description] == []


def test_no_example_needs_every_view_to_be_created():
    assert [name for name, example in EXAMPLES.items() if views.needed_by(example.text) is None] == []


def test_the_plotted_pulses_hold_the_moment_of_the_subevents(sample_db):
    curve = sample_db.sql(EXAMPLES["04_curve_and_its_pulses"].text)
    largest = "SELECT stf_id FROM stfs WHERE catalog = 'scardec' ORDER BY mw DESC LIMIT 1"
    moment_nm = sample_db.sql(f"SELECT sum(moment_nm) FROM subevents WHERE stf_id = ({largest})").item()
    area = (curve["fitted_rate_nm_s"] * curve["time_s"].diff()).sum()
    assert area == pytest.approx(moment_nm, rel=0.01)
