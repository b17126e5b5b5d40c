"""The account of a reading, the check of physical sense, cumulative moment, and relative STFs."""

import warnings
from datetime import UTC, datetime

import numpy as np
import pytest

import stfdb
from stfdb.ingest import Account, Origin, ReadWarning
from tests.ingest import stf_files as files
from tests.ingest.stf_files import MOMENT, RATE, TIME, assert_is_the_triangle, refusal, rows, stf, table

CUMULATIVE = np.concatenate([[0], np.cumsum(RATE[1:] + RATE[:-1]) / 4])


def bases(record):
    return {fact.topic: fact.basis for fact in record.account.facts}


def test_the_account_tells_what_was_stated_given_and_assumed():
    content = ("# séisme\n" + table("t,amplitude x 1e3", scale=1e-3)).encode("latin-1")
    record = stf(content, units="Nm/s")
    assert bases(record) == {
        "time column": "stated",
        "rate column": "stated",
        "time unit": "assumed",
        "rate unit": "option",
        "scale": "stated",
        "time origin": "stated",
        "encoding": "assumed",
    }
    assert record.account.doubts == "Assumed: encoding Windows-1252; time unit s."
    assert Account.from_json(record.account.to_json()) == record.account


@pytest.mark.parametrize("name", [files.SCARDEC_NAME, "10001rvu.newstf", "old.mr", "new.mr", "a.csv"])
def test_a_file_that_states_everything_leaves_no_doubt(name):
    record = stf(files.TEXT_FILES[name], name)
    assert set(bases(record).values()) == {"stated"}
    assert len(bases(record)) == 7
    assert not record.account.doubts


def test_read_warns_of_assumptions_and_of_nothing_else(tmp_path):
    (tmp_path / "bare.txt").write_text(rows())
    with pytest.warns(ReadWarning, match="bare.txt: Assumed: .*time unit s; rate unit N m/s"):
        stfdb.read(tmp_path / "bare.txt")
    (tmp_path / "full.csv").write_text(table())
    with warnings.catch_warnings(action="error"):
        stfdb.read(tmp_path / "full.csv")


@pytest.mark.parametrize(
    ("header", "changes", "advice"),
    [
        ("t (s),rate (Nm/s)", {"time": TIME / 100, "scale": 1e3}, "dyne cm in place of N m (Mw 3.27)"),
        ("t (s),rate (dyne-cm/s)", {}, "N m in place of dyne cm (Mw 7.27)"),
        ("t,rate (Nm/s)", {"time": TIME * 1000}, "time in ms (Mw 7.27)"),
        ("t (s),rate (Nm/s)", {"scale": 1e-18}, "a factor of about 1e18"),
        ("t (days),rate (Nm/s)", {"scale": 1e-6}, "slow slip"),
    ],
)
def test_an_absurd_duration_is_flagged_with_the_unit_that_would_fit(header, changes, advice):
    record = stf(table(header, **changes))
    assert record.flags == ("implausible_duration",)
    assert advice in record.account.warnings[0]


def test_sense_is_checked_in_every_format_and_in_arrays():
    assert stf(files.scardec(scale=1e-9)).flags == ("implausible_duration",)
    assert "implausible_duration" in stf(files.param().replace("e+25", "e+15")).flags
    with pytest.warns(ReadWarning, match="No ordinary earthquake"):
        stfdb.from_arrays(TIME, RATE / 1e9)


@pytest.mark.parametrize("stretch", [1e-7, 1e-3, 1, 10])
def test_an_ordinary_earthquake_of_any_size_is_not_flagged(stretch):
    assert stf(table(time=TIME * stretch, scale=stretch**2)).flags == ()


@pytest.mark.parametrize(
    ("header", "options", "scale"),
    [
        ("time (s),seismic moment (Nm)", {}, 1),
        ("time,M0 (dyne-cm)", {}, 1e7),
        ("time,cumulative moment (10^18 N m)", {}, 1e-18),
        ("time,moment", {}, 1),
        ("# cumulative moment in N m", {}, 1),
        ("time,y", {"units": "Nm"}, 1),
    ],
)
def test_cumulative_moment_is_differentiated(header, options, scale):
    record = stf(table(header, rate=CUMULATIVE, scale=scale), **options)
    assert "differentiated" in record.flags
    assert record.moment_nm == pytest.approx(MOMENT, rel=1e-6)
    np.testing.assert_allclose(record.moment_rate_nm_s[1:20], RATE[1:20], rtol=1e-4)


def test_the_moment_of_a_cumulative_curve_depends_neither_on_time_nor_on_noise():
    noisy = CUMULATIVE + MOMENT * np.pad(np.random.default_rng(1).normal(0, 0.01, 39), 1)
    record = stf(table("time (days),moment (Nm)", time=TIME**1.5, rate=noisy))
    assert np.trapezoid(record.moment_rate_nm_s, record.time_s) == pytest.approx(MOMENT, rel=1e-6)
    assert record.moment_rate_nm_s.min() >= 0


def test_a_rate_is_preferred_to_the_moment_beside_it():
    lines = (f"{t},{m},{r}\n" for t, m, r in zip(TIME, CUMULATIVE, RATE, strict=True))
    assert_is_the_triangle(stf("time,moment (Nm),moment rate (Nm/s)\n" + "".join(lines)))


def test_a_moment_is_not_a_rate_unless_the_user_says_so():
    assert "--units Nm/s" in refusal(table("time,moment (Nm)"))
    assert_is_the_triangle(stf(table("time,moment (Nm)"), units="Nm/s"))
    assert "--units Nm" in refusal(table(rate=CUMULATIVE))


def test_a_record_that_ends_high_comes_with_a_warning():
    assert "ends at 80%" in stf(table(time=TIME[:25], rate=RATE[:25])).account.warnings[0]


@pytest.mark.parametrize(
    "name", ["sample", "Sample number", "index", "i", "n", "time (samples)", "", "Probe"]
)
@pytest.mark.parametrize("first", [0, 1])
def test_sample_numbers_are_not_seconds(name, first):
    content = table(f"{name},rate (Nm/s)", time=np.arange(41) + first)
    assert "--dt-s" in refusal(content)
    assert_is_the_triangle(stf(content, dt_s=0.5))


@pytest.mark.parametrize(
    "note", ["dt = 0.5 s", "dt: 500 ms", "sampling rate: 2 Hz", "Sampling interval (ms): 500"]
)
def test_a_step_in_a_comment_gives_the_times(note):
    assert_is_the_triangle(stf(table(f"# {note}\nrate (Nm/s)", "{1}")))
    assert_is_the_triangle(stf(table(f"# {note}\n# rate in Nm/s", time=np.arange(41))))
    assert "but --dt-s says" in refusal(table(f"# {note}\nrate (Nm/s)", "{1}"), dt_s=1)


def test_a_step_that_contradicts_the_time_column_is_a_warning():
    record = stf(table("# dt = 0.5 ms\ntime,rate (Nm/s)"))
    assert "0.5 s, not the 500 µs" in record.account.warnings[0]


@pytest.mark.parametrize(
    ("header", "scale", "options"),
    [
        ("time,rate (normalised)", 1e-3, {}),
        ("time,relative moment rate", 1e-3, {}),
        ("time,STF (a.u.)", 1e-3, {}),
        ("# Relative source time function\ntime,stf", 1e-10, {}),
        ("time,amplitude", 1e-15, {}),
        ("time,stf", 1e-19, {}),
        ("time,stf", 1e-20, {}),
        ("time,rate (Nm/s)", 1, {"units": "relative"}),
    ],
)
def test_without_a_moment_a_relative_stf_has_unit_area_and_says_so(header, scale, options):
    record = stf(table(header, scale=scale), **options)
    assert record.flags == ("relative",)
    assert (record.moment_nm, record.duration_s) == (pytest.approx(1), 19.5)
    assert "--mw" in record.account.warnings[0]


@pytest.mark.parametrize(
    "header", ["time,stf", "time,stf (counts)", "time,rate (normalised)", "time,rate (Nm/s)"]
)
def test_a_moment_or_magnitude_gives_a_curve_its_size(header):
    content = table(header, scale=3e-17)
    assert stf(content, moment_nm=4e19).moment_nm == pytest.approx(4e19)
    record = stf(content, mw=7)
    assert (record.moment_nm, record.flags) == (pytest.approx(10**19.6), ("moment_given",))
    assert record.account["scale"].basis == "option"


def test_a_relative_stf_that_starts_early_and_dips_keeps_its_shape():
    time = np.arange(-200, 300) / 200
    shape = np.exp(-0.5 * (time / 0.05) ** 2) - 0.15 * np.exp(-0.5 * ((time - 0.3) / 0.05) ** 2)
    record = stf(table("lag (s),amplitude", time=time, rate=shape), mw=3.3)
    assert record.flags == ("moment_given", "negative_rate", "time_shifted")
    assert record.mw == pytest.approx(3.3)
    np.testing.assert_allclose(record.moment_rate_nm_s / record.moment_rate_nm_s.max(), shape, atol=1e-6)
    onset_s = 0.05 * np.sqrt(2 * np.log(1000))  # where a Gaussian is at 0.1% of its peak
    assert record.time_s[shape.argmax()] == pytest.approx(onset_s, abs=0.005)
    assert "15% of its positive" in record.account.warnings[-1]


@pytest.mark.parametrize(
    ("offset_s", "origin"),
    [(-10, None), (-50, None), (1.5e9, None), (7, "first"), (7, "onset"), (7, 7), (-3, "-3")],
)
def test_time_is_counted_from_the_origin_that_is_given_or_else_from_the_onset(offset_s, origin):
    record = stf(table(time=TIME + offset_s), time_origin=origin)
    assert_is_the_triangle(record)
    assert record.flags == ("time_shifted",)
    assert record.account["time origin"].basis == ("assumed" if origin is None else "option")
    assert ("--time-origin" in str(record.account)) == (origin is None)


def test_a_stated_origin_time_is_moved_only_on_request():
    record = stf(files.scardec(time=TIME - 10))
    assert (record.time_s[0], record.flags) == (-10, ("starts_early",))
    assert "50% of the moment" in record.account.warnings[0]
    record = stf(files.scardec(time=TIME - 10), time_origin="onset")
    assert_is_the_triangle(record)
    assert record.origin.origin_time == datetime(2014, 1, 2, 3, 3, 55, tzinfo=UTC)


def test_a_little_moment_before_a_catalogs_origin_is_noted_and_in_a_table_warned_of():
    # The triangle's first 4 s hold (4 / 10)² / 2 of its moment.
    record = stf(files.scardec(time=TIME - 4))
    assert (record.flags, record.account.doubts) == ((), "")
    assert "8% of the moment" in record.account["time origin"].value
    record = stf(table(time=TIME - 4))
    assert (record.time_s[0], record.flags) == (-4, ("starts_early",))
    assert "8% of the moment" in record.account.warnings[0]


def test_a_long_quiet_start_is_pointed_out():
    assert "--time-origin onset" in stf(table(time=TIME + 100)).account.warnings[0]


def test_a_model_says_that_it_ignores_a_magnitude():
    assert "do not apply" in stf(files.fsp(), mw=5).account.warnings[-1]


def test_arrays_take_a_size_and_an_origin():
    record = stfdb.from_arrays(
        TIME - 4, RATE / 7e18, moment_nm=MOMENT, time_origin=-4, origin=Origin(depth_km=3)
    )
    np.testing.assert_allclose(record.moment_rate_nm_s, RATE, rtol=0.003)
    assert (record.time_s[0], record.origin.depth_km) == (0, 3)


def sac(**header):
    from obspy.io.sac import SACTrace

    when = {"nzyear": 2019, "nzjday": 2, "nzhour": 3, "nzmin": 4, "nzsec": 5, "nzmsec": 0, "o": 0.0}
    trace = SACTrace(data=np.float32(RATE), delta=0.5, kuser0="Nm/s", **when)
    for key, value in header.items():
        setattr(trace, key, value)
    file = files.io.BytesIO()
    trace.write(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "header",
    [{"nzmsec": 1000}, {"nzhour": 24}, {"nzmin": 61}, {"nzjday": 366}, {"nzjday": 0}, {"nzyear": 11}],
)
def test_an_impossible_sac_time_is_unknown_and_flagged(header):
    record = stf(sac(**header))
    assert (record.origin.origin_time, record.flags) == (None, ("origin_time_invalid",))
    assert next(iter(header)) in record.account.warnings[0]


@pytest.mark.parametrize(
    ("stored", "depth_km", "flags"),
    [
        (650, 650, ()),
        (-1.1, -1.1, ()),
        (900, 0.9, ("depth_unit_assumed",)),
        (-500, -0.5, ("depth_unit_assumed",)),
        (9e5, None, ()),
    ],
)
def test_a_sac_depth_is_in_metres_only_where_km_are_impossible(stored, depth_km, flags):
    record = stf(sac(evdp=stored))
    assert (record.origin.depth_km, record.flags) == (depth_km, flags)


def test_a_sac_factor_may_have_a_field_of_its_own():
    assert stf(sac(kuser1="1e-3")).moment_nm == pytest.approx(MOMENT / 1000, rel=0.003)
    assert "lb-ft/s" in refusal(sac(kuser0="lb-ft/s"))


@pytest.mark.parametrize(
    "remark", ["# tiempo en ms", "# temps en millisecondes", "# timeunit=ms", "# time base: ms"]
)
def test_milliseconds_are_found_however_a_comment_says_it(remark):
    assert_is_the_triangle(stf(table(f"{remark}\ntime,rate (Nm/s)", time=TIME * 1000)))


def test_a_remark_in_the_margin_counts_as_a_comment():
    first, rest = files.rows("{},{}", 1e7, TIME * 1000).split("\n", 1)
    record = stf(f"time,rate,,time in ms\n{first},,units,dyne-cm/s\n{rest}")
    assert_is_the_triangle(record)
    assert record.account.doubts == ""


@pytest.mark.parametrize(
    ("header", "named"),
    [
        ("time (s/1000),rate (Nm/s)", "s/1000"),
        ("time (s),rate/2 (Nm/s)", "rate/2"),
        ("# time in tenths of a second\ntime,rate (Nm/s)", "tenths of a second"),
        ("# time x 10\ntime,rate (Nm/s)", "time x 10"),
        ("# moment rate against minutes\ntime,rate (Nm/s)", "minutes"),
        ("# rate x 3\ntime,rate (Nm/s)", "rate x 3"),
        ("time*1000,rate (Nm/s)", "*1000"),
        ("# NB: milliseconds!\ntime,rate (Nm/s)", "milliseconds"),
        ("# too small by 18 orders of magnitude\ntime,rate (Nm/s)", "18 orders of magnitude"),
    ],
)
def test_a_scale_that_is_open_to_doubt_is_refused_by_name(header, named):
    assert named in files.refusal(table(header))


def test_seconds_are_not_assumed_quietly_against_a_hint():
    assert "--dt-s" in stf(table("# rate in Nm/s", time=TIME * 2)).account.warnings[0]
    assert "--time-units" in stf(table("time,rate (Nm/min)", scale=60)).account.warnings[0]


@pytest.mark.parametrize(
    "remark",
    [
        "normalized misfit 0.2",
        "STF (P/SH)",
        "two days after the mainshock",
        "ran for 2 hours",
        "10 x 10 cells",
    ],
)
def test_a_remark_that_only_resembles_a_unit_changes_nothing(remark):
    assert_is_the_triangle(stf(table(f"# {remark}\ntime,rate")))


@pytest.mark.parametrize("heading", ["day of year", "MJD", "tdays"])
def test_other_names_for_days(heading):
    assert_is_the_triangle(stf(table(f"{heading},rate (Nm/s)", time=TIME / 86_400)))


def test_an_exported_relative_stf_stays_relative():
    assert stf(table("time_s,relative_rate", scale=1e-20)).flags == ("relative",)


def test_zeros_that_pad_cumulative_moment_do_not_make_it_a_rate_without_a_word():
    record = stf(table(rate=np.where(TIME < 18, RATE.cumsum() / 2, 0)))
    assert "cumulative moment and not a rate" in record.account.doubts
    boxcar = stf(table(rate=1e19 * (np.abs(TIME - 10) < 5)))
    assert (boxcar.flags, boxcar.account.doubts) == ((), "")


def test_an_offset_that_adds_much_moment_gets_a_warning():
    # The offset has the area 41 × 1e18, beside the triangle's 200 × 1e18.
    assert "lowest level holds 17% of the moment" in stf(table(rate=RATE + 1e18)).account.doubts


def test_sample_numbers_count_from_the_first():
    assert_is_the_triangle(stf(table("sample,rate (Nm/s)", time=2 * TIME + 100), dt_s=0.5))
