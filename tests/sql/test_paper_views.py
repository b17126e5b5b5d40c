"""The views of the papers' questions, against the same statistics worked out in NumPy."""

from collections import defaultdict

import numpy as np
import polars as pl
import pytest


@pytest.fixture(scope="module")
def connection(sample_db):
    return sample_db.connect()


@pytest.fixture(scope="module")
def rows(connection):
    """The SCARDEC rows of a view, filtered by equality."""

    def select(view, **equal):
        frame = connection.execute(f"FROM {view} WHERE catalog = 'scardec'").pl()
        found = (frame.filter(**equal) if equal else frame).to_dicts()
        assert found
        return found

    return select


@pytest.fixture(scope="module")
def stfs(rows):
    return {row["stf_id"]: row for row in rows("stfs")}


def grouped(items, key):
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def column(items, name):
    return np.array([item[name] for item in items])


def pulses_by_stf(rows, method):
    ordered = sorted(rows("all_subevents", method=method), key=lambda row: row["peak_time_s"])
    return grouped(ordered, lambda row: row["stf_id"])


def centre(value, width):
    return round(round(value / width + 1e-9) * width, 6)


@pytest.mark.parametrize("method", ["gaussian", "brune"])
@pytest.mark.parametrize(
    ("view", "name", "width"),
    [
        ("counts_by_magnitude", "mw", 0.2),
        ("counts_by_faulting_type", "faulting_type", 0.2),
        ("counts_by_dip", "dip_deg", 10),
        ("counts_by_depth", "depth_km", 50),
        ("counts_by_mechanism", "mechanism", None),
    ],
)
def test_counts_are_those_of_stfs_with_a_usable_decomposition(rows, stfs, view, name, width, method):
    poor = {row["stf_id"] for row in rows("decompositions", method="brune") if row["misfit"] > 0.5}
    expected = defaultdict(list)
    for stf_id, pulses in pulses_by_stf(rows, method).items():
        if method != "brune" or stf_id not in poor:
            value = stfs[stf_id][name]
            expected[centre(value, width) if width else value].append(len(pulses))
    found = {
        row[f"bin_{name}" if width else name]: (row["n_stfs"], row["mean_subevents"], row["median_subevents"])
        for row in rows(view, method=method)
    }
    assert found == {key: pytest.approx((len(n), np.mean(n), np.median(n))) for key, n in expected.items()}


def test_a_bin_holds_its_lower_edge(connection):
    query = "SELECT bin_centre(25, 50), bin_centre(24.9, 50), bin_centre(-0.25, 0.5), bin_centre(6.61, 0.2)"
    assert connection.execute(query).fetchone() == (50, 0, 0, 6.6)


def test_subevent_medians_are_binned_by_the_main_event(rows, stfs):
    bins = grouped(
        rows("all_subevents", method="gaussian"), lambda row: centre(stfs[row["stf_id"]]["mw"], 0.25)
    )
    found = rows("subevent_medians", method="gaussian")
    assert {row["bin_mw"]: row["n_subevents"] for row in found} == {
        mw: len(held) for mw, held in bins.items()
    }
    for row in found:
        for name in ("main_moment_nm", "moment_nm", "duration_s"):
            assert row[f"median_{name}"] == pytest.approx(np.median(column(bins[row["bin_mw"]], name)))


def test_the_first_subevent_is_the_earliest_and_the_largest_has_most_moment(rows, stfs):
    expected = {}
    for stf_id, pulses in pulses_by_stf(rows, "gaussian").items():
        largest = max(pulses, key=lambda pulse: pulse["moment_nm"])
        expected[stf_id] = {
            "first_moment_nm": pulses[0]["moment_nm"],
            "first_duration_s": pulses[0]["duration_s"],
            "largest_moment_nm": largest["moment_nm"],
            "largest_time_fraction": largest["peak_time_s"] / stfs[stf_id]["duration_s"],
            "is_largest_first": largest is pulses[0],
        }
    names = list(next(iter(expected.values())))
    found = rows("first_and_largest", method="gaussian")
    assert {row["stf_id"]: {name: row[name] for name in names} for row in found} == expected

    bins = grouped(expected, lambda stf_id: centre(stfs[stf_id]["mw"], 0.25))
    for row in rows("first_and_largest_medians", method="gaussian"):
        held = [expected[stf_id] for stf_id in bins[row["bin_mw"]]]
        assert row["largest_first_share"] == pytest.approx(column(held, "is_largest_first").mean())
        for name in names[:-1]:
            assert row[f"median_{name}"] == pytest.approx(np.median(column(held, name)))


@pytest.mark.parametrize("method", ["gaussian_0.01", "triangle"])
def test_sensitivity_counts_every_stf_and_compares_with_the_published_method(rows, stfs, method):
    counts, usual = (
        np.array([len(found.get(stf_id, ())) for stf_id in stfs])
        for found in (pulses_by_stf(rows, method), pulses_by_stf(rows, "gaussian"))
    )
    pulses = rows("all_subevents", method=method)
    slope, _ = np.polyfit(*(np.log10(column(pulses, name)) for name in ("main_moment_nm", "moment_nm")), 1)
    (row,) = rows("method_sensitivity", method=method)
    names = ("n_stfs", "n_without_subevents", "mean_subevents", "same_count_share", "slope")
    assert [row[name] for name in names] == pytest.approx(
        [100, (counts == 0).sum(), counts.mean(), (counts == usual).mean(), slope]
    )


def test_reconstructed_moment_is_the_sum_of_the_subevents_over_the_stfs(rows, stfs):
    ratios = [
        column(pulses, "moment_nm").sum() / stfs[stf_id]["moment_nm"]
        for stf_id, pulses in pulses_by_stf(rows, "gaussian").items()
    ]
    (row,) = rows("reconstructed_moment", method="gaussian")
    assert [row["median_moment_ratio"], row["moment_ratio_sd"]] == pytest.approx(
        [np.median(ratios), np.std(ratios, ddof=1)]
    )


def test_two_pulse_events_tell_the_large_pulse_from_the_small(rows):
    corners = {row["stf_id"]: row["corner_hz"] for row in rows("corner_frequencies", is_in_range=True)}
    expected = {}
    for stf_id, pulses in grouped(
        rows("brune_subevents", is_accepted=True), lambda row: row["stf_id"]
    ).items():
        if len(pulses) == 2:
            small, large = sorted(pulses, key=lambda pulse: pulse["moment_nm"])
            expected[stf_id] = (
                large["moment_nm"] / small["moment_nm"],
                large["onset_time_s"] - small["onset_time_s"],
                large["corner_hz"],
                small["corner_hz"],
                corners.get(stf_id),
            )
    names = ("pulse_moment_ratio", "delay_s", "large_corner_hz", "small_corner_hz", "corner_hz")
    assert len(expected) > 3
    assert {row["stf_id"]: tuple(row[name] for name in names) for row in rows("two_pulse_events")} == expected

    used = [row for row in rows("two_pulse_events", is_at_bound=False) if not row["is_at_band_edge"]]
    ratio, delay, large, small, whole = np.array([expected[row["stf_id"]] for row in used], float).T
    known = ~np.isnan(whole)
    (row,) = pl.DataFrame(rows("two_pulse_statistics")).drop("catalog", "method").to_dicts()
    assert row == pytest.approx(
        {
            "n_stfs": len(used),
            "n_at_bound": len(expected) - len(used),
            "median_pulse_moment_ratio": np.median(ratio),
            "median_delay_s": np.median(delay),
            "largest_first_share": np.mean(delay < 0),
            "median_large_corner_hz": np.median(large),
            "median_small_corner_hz": np.median(small),
            "median_corner_ratio": np.median(large / small),
            "large_corner_correlation": np.corrcoef(whole[known], large[known])[0, 1],
            "small_corner_correlation": np.corrcoef(whole[known], small[known])[0, 1],
        }
    )


def test_stress_drops_follow_the_crack_formula_into_ratios_and_scatter(rows, stfs):
    def drop_mpa(moment_nm, duration_s):
        return 7 / 16 * moment_nm * (0.6 / duration_s / (0.32 * 3900)) ** 3 / 1e6

    def summary(drops):
        return [np.median(drops), np.exp(np.std(np.log(drops), ddof=1))]

    whole = {stf_id: drop_mpa(row["moment_nm"], row["effective_duration_s"]) for stf_id, row in stfs.items()}
    (row,) = rows("stress_drop_scatter", convention="duration")
    assert [row["median_stress_drop_mpa"], row["scatter_factor"]] == pytest.approx(summary([*whole.values()]))

    pulses = rows("all_subevents", method="gaussian")
    parts = drop_mpa(column(pulses, "moment_nm"), column(pulses, "duration_s"))
    ratios = parts / [whole[pulse["stf_id"]] for pulse in pulses]
    found = rows("stress_drop_ratios", method="gaussian", convention="duration")
    assert np.sort(column(found, "stress_drop_ratio")) == pytest.approx(np.sort(ratios))
    (row,) = rows("subevent_stress_drop_scatter", method="gaussian", convention="duration")
    assert [
        row["median_stress_drop_mpa"],
        row["scatter_factor"],
        row["median_stress_drop_ratio"],
    ] == pytest.approx([*summary(parts), np.median(ratios)])
