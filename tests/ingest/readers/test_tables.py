"""Users' own STFs: tables, SAC, miniSEED, arrays and traces."""

from datetime import UTC, datetime

import numpy as np
import pytest

from stfdb.ingest.arrays import from_arrays, from_trace
from stfdb.ingest.errors import ReadError
from tests.ingest import stf_files as files
from tests.ingest.stf_files import RATE, TIME, assert_is_the_triangle, refusal, stf, table

TABLES = {
    "any case and order": table("MOMENT RATE (N m/s),Time [s]", "{1:.6e},{0}"),
    "extra columns": table("event,t,error,stf (Nm/s),note", '"Palu, 2018",{},0.5,{:.6e},'),
    "pandas index": table(",time,moment_rate_nm_s", "7,{},{:.6e}"),
    "semicolons": table("Zeit (s);Rate (Nm/s)", "{};{:.6e}").replace(".", ","),
    "quoted decimal commas": table("time,rate (Nm/s)", '"{}","{:.6e}"').replace(".", ","),
    "blanks and decimal commas": table("time rate(Nm/s)", "{} {:.6e}").replace(".", ","),
    "thousands": table("t\trate [1e12 Nm/s]", "{}\t{:,.1f}", scale=1e-12),
    "thousands by blanks": table("t\trate [1e12 Nm/s]", "{}\t{:_.1f}", scale=1e-12).replace("_", " "),
    "thousands by hard blanks": table("t\trate [1e12 Nm/s]", "{:.3f}\t{:_.2f}", scale=1e-12).translate(
        str.maketrans("_.", "\xa0,")
    ),
    "aligned by tabs": table("time\trate (Nm/s)", "{}\t\t{:.6e}"),
    "separator at the end": table("time;rate (Nm/s);", "{};{:.6e};"),
    "dyne cm": table("time,rate (dyne-cm/s)", scale=1e7),
    "dyne cm in the name": table("time_s,moment_rate_dyn_cm_s", scale=1e7),
    "power of ten": table("Time (s),Moment rate (×10¹⁸ N·m s⁻¹)", scale=1e-18),
    "milliseconds": table("time_ms,rate_Nm_per_s", time=1000 * TIME),
    "row of units": table("time,rate\nms,dyne cm/s", time=1000 * TIME, scale=1e7),
    "unit in a comment": table("# M0 = 1e20 Nm, peak 1.5e19 Nm/s\n# units: dyne-cm/s", scale=1e7),
    "commented header": table("% Moment rate (N m/s)  Time (s)", "{1:.6e} {0}"),
    "numbers above the header": table("Palu,2018\n7.5,20\ntime,rate (Nm/s)"),
    "title above a header of other words": table("Palu 2018\nx,y (Nm/s)"),
    "comments after rows": table(template="{},{:.6e} # checked"),
    "empty rows": table(template="{},{:.6e}\n,"),
    "excel separator line": table("sep=;\ntime;rate (Nm/s)", "{};{:.6e}"),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_table_is_read_however_it_is_laid_out(name):
    record = stf(TABLES[name], "palu.csv")
    assert_is_the_triangle(record)
    assert (record.stf_id, record.flags) == ("user:palu", ())


def test_uneven_sampling_is_kept():
    kept = [0, 1, 5, 20, 21, 40]
    np.testing.assert_array_equal(stf(table(time=TIME[kept], rate=RATE[kept])).time_s, TIME[kept])


@pytest.mark.parametrize("scale", [1, 1e7])
def test_a_unit_that_only_physics_tells_is_flagged(scale):
    record = stf(files.rows(scale=scale))
    assert_is_the_triangle(record)
    assert record.flags == ("units_inferred",)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (files.rows(scale=1e-18), {"units": "1e18 Nm/s"}),
        (files.rows(scale=1e3), {"units": "1e-3 Nm/s"}),
        (table("time,rate (counts)", scale=1e-19), {"units": "1e19 Nm/s"}),
        (table("time (ticks),rate (Nm/s)", time=TIME * 1000), {"time_units": "ms"}),
        (table("t,rate (Nm/s),stf (Nm/s)", "{},0,{:.6e}"), {"rate_column": "STF"}),
        (files.rows("1 {} {:.6e}"), {"time_column": "2", "rate_column": "3"}),
        (table("rate (Nm/s)", "{1:.6e}"), {"dt_s": 0.5}),
        (table("t (ms);rate (1e18 Nm/s)", "{:,.0f};{:.3f}", time=1000 * TIME, scale=1e-18), None),
        (
            table("t (ms);rate (1e15 Nm/s)", "{:,.0f};{:,.0f}", time=1000 * TIME, scale=1e-15),
            {"decimal": "."},
        ),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_option_that_settles_it(content, options):
    for option in options or {}:
        assert "--" + option.replace("_", "-") in refusal(content)
    assert_is_the_triangle(stf(content, **options or {}))


def test_a_legacy_code_page_is_an_option():
    content = table("время,скорость,x", "{},{:.6e},0").encode("cp1251")
    assert_is_the_triangle(stf(content, encoding="cp1251", time_column="время", rate_column="скорость"))


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (table(), {"units": "dyne-cm/s"}, "but --units says"),
        (table(), {"time_units": "ms"}, "but --time-units says"),
        (table(), {"rate_column": "y"}, "--rate-column 'y' is not a column"),
        (table(scale=1e7), {}, "more than any earthquake's"),
        (table().replace("0.0,0.000000E+00", "0.0,n/a", 1), {}, "line 2: the moment rate is 'n/a'"),
        (table().replace("1.0,1.000000E+18", "1.0,"), {}, "line 4: the moment rate is missing"),
        (table().replace("1.0,1.000000E+18", "1,0,1e18"), {}, "line 4: expected 2 columns"),
        (table(template="2018-09-28T10:02:{:04.1f},{:.6e}"), {}, "seconds since the origin"),
    ],
)
def test_a_faulty_table_is_refused_with_the_cause(content, options, cause):
    assert cause in refusal(content, **options)


def test_parquet_columns_are_chosen_as_those_of_text():
    content = files.parquet(
        **{"Rate (dyne-cm/s)": RATE * 1e7, "id": ["a"] * 41, "time_ms": np.int32(TIME * 1e3)}
    )
    assert_is_the_triangle(stf(content, "misnamed.csv"))
    assert_is_the_triangle(stf(files.parquet(time=(TIME * 1e3).astype("m8[ms]"), rate=RATE)))
    assert "sample 2: the moment rate is NaN" in refusal(files.parquet(time=[0, 1, 2], rate=[0, None, 1.0]))
    assert "not numbers" in refusal(files.parquet(time=["a"] * 41, rate=RATE))
    assert "cut short" in refusal(files.parquet()[:-20])


@pytest.mark.parametrize("layout", [{"byteorder": "little"}, {"byteorder": "big"}, {"ascii": True}])
def test_sac_times_count_from_the_origin_marker(layout, tmp_path):
    from obspy.io.sac import SACTrace

    when = {"nzyear": 2018, "nzjday": 271, "nzhour": 10, "nzmin": 2, "nzsec": 40, "nzmsec": 250}
    event = {"evla": -0.256, "evlo": 119.846, "evdp": 20.0, "kuser0": "dyn-cm/s"}
    sac = SACTrace(data=np.float32(RATE[:40] * 1e7), delta=0.5, b=4.0, o=5.0, **when, **event)
    sac.write(str(tmp_path / "a"), **layout)
    record = stf((tmp_path / "a").read_bytes(), "palu.dat")
    np.testing.assert_allclose(record.time_s, TIME[:40] - 1)
    np.testing.assert_allclose(record.moment_rate_nm_s, RATE[:40], rtol=1e-6)
    assert record.origin.origin_time == datetime(2018, 9, 28, 10, 2, 45, 250000, tzinfo=UTC)
    assert (record.stf_id, record.origin.latitude, record.origin.depth_km) == ("user:palu", -0.256, 20)


@pytest.mark.parametrize("format", ["SAC", "MSEED"])
def test_a_trace_without_an_origin_starts_at_zero_and_claims_no_time(format):
    content = files.written(files.trace(1e-18), format)
    assert "--units" in refusal(content)
    record = stf(content, units="1e18 Nm/s")
    assert_is_the_triangle(record)
    assert record.origin.origin_time is None
    assert "cut short" in refusal(content[:700], units="1e18 Nm/s")


def test_miniseed_channels_are_separate_stfs_and_gaps_are_refused():
    from obspy import Stream

    two = Stream([files.trace(station="A"), files.trace(station="B")])
    assert [r.name for r in files.records(files.written(two, "MSEED"), "x.mseed")] == ["x_A", "x_B"]
    assert "gaps" in refusal(files.written(Stream([files.trace(), files.trace(starttime=100)]), "MSEED"))


def test_arrays_and_traces_are_checked_and_copied():
    assert_is_the_triangle(from_arrays(list(TIME), RATE * 1e7, units="dyne-cm/s"))
    record = from_arrays(TIME, RATE, name="mine")
    assert record.stf_id == "user:mine"
    assert not np.shares_memory(record.time_s, TIME)
    record = from_trace(files.trace(station="PALU"), units="Nm/s")
    assert_is_the_triangle(record)
    assert record.name == "PALU"


@pytest.mark.parametrize(
    ("rate", "cause"),
    [
        (RATE[1:], "41 times but 40"),
        (RATE.cumsum(), "cumulative"),
        (np.ma.masked_greater(RATE, 9.9e18), "sample 21"),
        (["a"] * 41, "real numbers"),
        (RATE + 1j, "real numbers"),
    ],
)
def test_arrays_that_are_not_an_stf_raise(rate, cause):
    with pytest.raises(ReadError, match=cause):
        from_arrays(TIME, rate)
