"""The views of spectra, energies and growth, over pulses with known answers and over bad records."""

import numpy as np
import pytest

import stfdb
from stfdb.ingest.records import Origin
from stfdb.transforms.spectra.energy import radiated_energy_j
from tests.transforms.pulses import brune, clock, gaussian

pytestmark = pytest.mark.filterwarnings("ignore::stfdb.ingest.errors.ReadWarning")

TIME = clock(40, 0.02)
NOISE = np.random.default_rng(0).normal(size=len(TIME))
BAD = {
    "spike": (TIME, 1e18 * (TIME == 10)),
    "boxcar": (TIME, 1e18 * (np.abs(TIME - 10) < 5)),
    "constant": (TIME, np.full(len(TIME), 1e18)),
    "three": ([0, 1, 2], [0, 1e18, 0]),
    "noise": (TIME, 1e18 * NOISE),
    "positive_noise": (TIME, 1e18 * np.abs(NOISE) * (np.abs(TIME - 20) < 20)),
    "coarse": (np.arange(7), 1e18 * np.array([0, 1, 2, 3, 2, 1, 0])),
    "cut": (TIME[:550], gaussian(TIME[:550], 10, 2, 1e19)),
}
BRUNE = brune(TIME, 1, 0.1, 1e19)
GOOD = {
    "brune": (TIME, BRUNE),
    "smooth": (TIME, gaussian(TIME, 15, 2, 1e19)),
    "narrow": (TIME, gaussian(TIME, 5, 0.5, 1e18)),
    "overlapping": (TIME, gaussian(TIME, 10, 1, 1e19) + gaussian(TIME, 13, 1, 1e19)),
    "laboratory": (TIME * 1e-6, BRUNE * 1e-14),
    "slow": (TIME * 1e5, BRUNE * 1e-5),
}


@pytest.fixture(scope="module")
def row(tmp_path_factory):
    """The one row of a view, or of a selection from it, for the STF of a name."""
    records = [stfdb.StfRecord(*curve, name=name) for name, curve in (BAD | GOOD).items()]
    records.append(stfdb.from_arrays(TIME, BRUNE, name="deep", origin=Origin(depth_km=600)))
    records.append(stfdb.from_arrays(TIME, BRUNE, name="relative", units="relative"))
    records.append(stfdb.from_arrays(TIME * 1e5, BRUNE * 1e-5, name="slow_slip"))
    records.append(stfdb.from_arrays(TIME, BRUNE + 0.02 * BRUNE.max(), name="offset"))
    db = stfdb.Warehouse(tmp_path_factory.mktemp("spectra") / "data")
    db.ingest(records)
    connection = db.connect()

    def of(name, view, where="true"):
        query = f"FROM {view} WHERE stf_id = ? AND {where}"
        (found,) = connection.execute(query, [f"user:{name}"]).pl().to_dicts()
        return found

    return of


def test_the_energy_of_a_gaussian_is_its_closed_form_in_the_lower_crust(row):
    found = row("smooth", "energies")
    crust = {"density_kg_m3": 2900, "p_velocity_m_s": 6800, "shear_velocity_m_s": 3900}
    energy_j = radiated_energy_j(1e38 / (4 * np.sqrt(np.pi) * 2**3), **crust)
    expected = crust | {
        "radiated_energy_j": energy_j,
        "scaled_energy": energy_j / 1e19,
        "apparent_stress_mpa": 2900 * 3900**2 * energy_j / 1e19 / 1e6,
        "energy_magnitude": 2 / 3 * np.log10(energy_j) - 2.9,
        "max_hz": 25,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.002)
    assert "depth is unknown" in found["earth_model"] and found["caveat"] is None


def test_a_depth_takes_its_rock_from_prem(row):
    found = row("deep", "energies")
    assert (found["density_kg_m3"], found["p_velocity_m_s"]) == pytest.approx((3976, 10158), rel=0.001)


@pytest.mark.parametrize("name", ["smooth", "overlapping"])
def test_subevents_that_are_the_whole_stf_have_all_of_its_energy(row, name):
    assert row(name, "energies")["subevent_energy_share"] == pytest.approx(1, rel=0.02)


@pytest.mark.parametrize(("name", "velocity_m_s"), [("deep", 5516), ("brune", 3900)])
def test_the_spectral_stress_drop_is_the_cracks_at_the_brune_corner(row, name, velocity_m_s):
    found = row(name, "stress_drops", "convention = 'spectral'")
    assert found["stress_drop_mpa"] == pytest.approx(
        7 / 16 * 1e13 * (0.1 / 0.32 / velocity_m_s) ** 3, rel=0.02
    )
    assert (found["caveat"] is None) == (name == "deep")


@pytest.mark.parametrize(("name", "corner_hz"), [("laboratory", 1e5), ("slow", 1e-6), ("relative", 0.1)])
def test_an_stf_of_any_length_or_without_a_moment_has_its_corner_and_reef(row, name, corner_hz):
    assert row(name, "spectral_fits", "model = 'brune'")["corner_hz"] == pytest.approx(corner_hz, rel=0.02)
    assert row(name, "energies")["reef"] == pytest.approx(row("brune", "energies")["reef"])


def test_a_relative_stf_has_no_energy_or_stress_drop_and_says_why(row):
    energy, stress = row("relative", "energies"), row("relative", "stress_drops", "convention = 'spectral'")
    assert (energy["radiated_energy_j"], energy["energy_magnitude"], stress["stress_drop_mpa"]) == (None,) * 3
    assert "relative" in energy["caveat"] and "relative" in stress["caveat"]


def test_the_stress_drop_and_the_energy_of_slow_slip_say_that_their_formulas_do_not_suit_it(row):
    assert "tremor" in row("slow_slip", "energies")["caveat"]
    for convention in ("spectral", "duration"):
        assert "slow slip" in row("slow_slip", "stress_drops", f"convention = '{convention}'")["caveat"]


def test_reef_is_doubted_where_the_record_and_not_the_pulse_sets_its_duration(row):
    assert "duration of REEF" in row("offset", "energies")["caveat"]


@pytest.mark.parametrize("name", ["laboratory", "slow", "spike", "three", "noise", "positive_noise"])
def test_the_published_corner_is_null_where_its_band_does_not_suit(row, name):
    for found in (row(name, "corner_frequencies"), row(name, "stress_drops", "convention = 'brune'")):
        assert (found["corner_hz"], found["is_in_range"]) == (None, False)
        assert "does not suit" in found["caveat"]


@pytest.mark.parametrize("name", ["smooth", "narrow"])
def test_the_published_corner_is_out_of_range_where_the_signal_ends_below_its_band(row, name):
    for found in (row(name, "corner_frequencies"), row(name, "stress_drops", "convention = 'brune'")):
        assert found["is_in_range"] is False and "does not suit" in found["caveat"]


@pytest.mark.parametrize("name", ["laboratory", "slow", "spike", "three", "noise"])
def test_no_misfit_or_summed_corner_outlives_the_published_corner(row, name):
    found = row(name, "corner_frequencies")
    assert (found["misfit"], found["summed_corner_hz"]) == (None, None)


def test_a_corner_close_below_the_end_of_its_band_is_doubted(row):
    assert "close above the corner" in row("coarse", "stress_drops", "convention = 'spectral'")["caveat"]
    for model in ("brune", "free_falloff"):
        assert row("smooth", "spectral_fits", f"model = '{model}'")["caveat"] is None


def test_the_published_corner_is_in_range_for_a_pulse_like_scardecs(row):
    found = row("brune", "corner_frequencies")
    assert (found["corner_hz"], found["is_in_range"]) == (pytest.approx(0.1, rel=0.01), True)
    assert found["summed_corner_hz"] == pytest.approx(0.1, rel=0.03)


@pytest.mark.parametrize("name", ["spike", "constant", "three", "noise", "positive_noise"])
def test_a_record_without_a_resolved_pulse_has_no_corner(row, name):
    for model in ("brune", "free_falloff", "double_corner"):
        found = row(name, "spectral_fits", f"model = '{model}'")
        assert (found["corner_hz"], found["falloff"], found["is_at_band_edge"]) == (None, None, True)
        assert "no band" in found["caveat"]


@pytest.mark.parametrize(
    ("name", "flag"),
    [
        ("spike", "is_step_dominated"),
        ("boxcar", "is_step_dominated"),
        ("three", "is_step_dominated"),
        ("noise", "is_noise_dominated"),
        ("positive_noise", "is_noise_dominated"),
        ("constant", "is_cut_short"),
        ("cut", "is_cut_short"),
    ],
)
def test_the_energy_and_the_growth_of_a_bad_record_are_flagged(row, name, flag):
    found = row(name, "energies")
    assert found[flag] and not (found["is_step_dominated"] and found["is_noise_dominated"])
    assert found["caveat"] and row(name, "development_phases")["caveat"]
    assert np.isfinite([value for value in found.values() if isinstance(value, float)]).all()


def test_a_record_cut_short_says_so_beside_each_corner(row):
    assert "cut short" in row("cut", "spectral_fits", "model = 'brune'")["caveat"]
    for convention in ("spectral", "brune", "duration"):
        assert "cut short" in row("cut", "stress_drops", f"convention = '{convention}'")["caveat"]


@pytest.mark.parametrize(
    ("name", "reason"), [("spike", "too few"), ("noise", "too noisy"), ("boxcar", "quiet time")]
)
def test_a_stress_drop_from_a_doubtful_duration_says_so(row, name, reason):
    assert reason in row(name, "stress_drops", "convention = 'duration'")["caveat"]


def test_scardecs_energies_are_those_of_an_independent_implementation(real_db):
    energies = """
        SELECT *,
            point_source_energy_j(moment_nm, energy_integral_per_s3, 2800, 6900, 6900 / sqrt(3)) AS energy_j
        FROM energies JOIN stfs USING (stf_id, catalog)
    """
    medians = dict(
        real_db.sql(f"SELECT catalog, median(energy_j / moment_nm) FROM ({energies}) GROUP BY 1").rows()
    )
    assert (medians["scardec"], medians["scardec_optimal"]) == pytest.approx((3.6e-6, 4.8e-6), rel=0.05)
    java_tohoku_chile = f"""
        SELECT energy_j FROM ({energies})
        WHERE stf_id IN ('scardec:20060717_081926', 'scardec:20110311_054624', 'scardec:20161225_142227')
        ORDER BY stf_id
    """
    assert real_db.sql(java_tohoku_chile)["energy_j"].to_list() == pytest.approx(
        [1.71e14, 5.26e17, 2.73e15], rel=0.05
    )
