"""The grammar of units, and how headings and comments are taken apart for it."""

import numpy as np
import pytest

from stfdb.ingest.parsing.units import parse_unit
from tests.ingest.stf_files import RATE, TIME, assert_is_the_triangle, refusal, rows, stf, table

DAY, YEAR = 86_400, 365.25 * 86_400

RATES = {
    1: "Nm/s|N m/s|N.m/s|N-m/sec|N*m/s|N·m·s⁻¹|N m s^-1|N m s-1|nm_s|NM/S"
    "|newton metres per second|(N m)/s|SI",
    1e-7: "dyne-cm/s|dyn cm/s|dyne.cm/sec|dynes*cm/s|dyn·cm s⁻¹|DYNE-CM/S|dyncm/s|cgs",
    1e18: "1e18 Nm/s|1E+18 N m/s|1.0D18 Nm/s|10^18 Nm/s|10**18 Nm/s|10¹⁸ Nm/s|x1e18 Nm/s|× 10^{18} Nm/s"
    r"|Nm/s x 1e18|Nm/s*10^18|Nm/s (x10^18)|1 x 10^18 Nm/s|$\times 10^{18}$ N$\cdot$m/s"
    "|E18 Nm/s|ENm/s|1,0e18 Nm/s"
    "|10^25 dyne-cm/s|1e18Nm/s|10^(18) Nm/s|1e18 x Nm/s|10<sup>18</sup> Nm/s|1e9 GN m/s|Nm/s, x 1e18",
    2.5e17: "2.5e17 Nm/s|2.5 × 10^17 Nm/s",
    1e3: "kNm/s|kN m/s|N km/s|Nm/ms|1000 Nm/s|kilonewton m/s",
    1e6: "MNm/s|MN m/s|Nm/µs",
    1e-3: "mN m/s|N mm/s|1e-3 Nm/s",
    1e15: "PNm/s|peta N m/s",
    1 / DAY: "Nm/day|N m d⁻¹|nm_per_day",
    1 / YEAR: "Nm/yr|N m/a",
}
TIMES = {
    1: "s|sec|Seconds",
    1e-3: "ms|msec|milliseconds|1e-3 s|10^-3 s",
    1e-6: r"us|µs|μs|usec|microseconds|$\mu$s",
    1e-9: "ns",
    60: "min|minutes",
    3600: "h|hrs|hours",
    DAY: "d|days",
    7 * DAY: "weeks",
    YEAR: "yr|years",
}


def spellings(sizes):
    return [(text, size) for size, texts in sizes.items() for text in texts.split("|")]


def triangle_in(header, seconds=1, nm_s=1, template="{!r},{!r}"):
    samples = zip((TIME / seconds).tolist(), (RATE / nm_s).tolist(), strict=True)
    return header + "\n" + "".join(template.format(*sample) + "\n" for sample in samples)


@pytest.mark.parametrize(("unit", "size"), spellings(RATES))
def test_a_unit_of_rate_means_the_same_wherever_it_stands(unit, size):
    for header in (
        f"time (s);moment rate [{unit}]",
        f"time;rate\ns;{unit}",
        f"# units: {unit}\ntime (s);rate",
        f"# moment rate in {unit}",
    ):
        if not (unit in ("SI", "cgs") and " in " in header):
            assert_is_the_triangle(record := stf(triangle_in(header, nm_s=size, template="{!r};{!r}")))
            assert record.account["rate unit"].basis == "stated", header
    assert_is_the_triangle(stf(triangle_in("time,rate", nm_s=size), units=unit))


@pytest.mark.parametrize(("unit", "size"), spellings(TIMES))
def test_a_unit_of_time_means_the_same_wherever_it_stands(unit, size):
    for header in (f"time ({unit}),rate (Nm/s)", f"t,rate\n{unit},Nm/s", f"# time in {unit}\nt,rate (Nm/s)"):
        assert_is_the_triangle(record := stf(triangle_in(header, size)))
        assert record.account["time unit"].basis == "stated", header
    assert_is_the_triangle(stf(triangle_in("time,rate (Nm/s)", size), time_units=unit))


@pytest.mark.parametrize(
    "text",
    [
        "10e18 Nm/s",
        "1018 Nm/s",
        "10 18 Nm/s",
        "Nm/s^2",
        "Nm/s/km",
        "m/s",
        "J/s",
        "MNM/S",
        "Nm/s x 1e-18",
        "m",
        "",
    ],
)
def test_what_could_mean_two_things_or_another_quantity_is_no_unit(text):
    assert parse_unit(text) is None


@pytest.mark.parametrize(
    ("header", "seconds", "nm_s"),
    [
        ("time,moment rate x1e18 (Nm/s)", 1, 1e18),
        ("time,moment rate (Nm/s) x 1e18", 1, 1e18),
        ("time,moment rate (x10^18) (Nm/s)", 1, 1e18),
        ("time,moment rate / 1e18 (Nm/s)", 1, 1e18),
        ("time,rate/(1e25 dyne cm/s)", 1, 1e18),
        ("time,moment rate in 10^18 Nm/s", 1, 1e18),
        ("time_ms,moment_rate_1e18_Nm_s", 1e-3, 1e18),
        ("timeMs,rate_e18_nm_per_s", 1e-3, 1e18),
        ("Time/min,Rate (smoothed) (kN m/s)", 60, 1e3),
        ("t_h,rate_Nm_per_hour", 3600, 1 / 3600),
        ("days since onset,rate (Nm/day)", DAY, 1 / DAY),
        ("time since origin in minutes,rate (Nm/s)", 60, 1),
        ("time (ms after P),rate (Nm/s)", 1e-3, 1),
        ("milliseconds,Nm/s", 1e-3, 1),
        ("lag_ms,amp (N.m/s)", 1e-3, 1),
        ("relative time (ms),Moment_Rate [Nm/s]", 1e-3, 1),
        ("time (s),Moment_Rate [dyne-cm]", 1, 1e-7),
        ("time,rate x 1e18\nms,Nm/s", 1e-3, 1e18),
        ("# time (ms), moment rate (1e18 Nm/s)", 1e-3, 1e18),
        ("# column 1: time (ms)\n# column 2: moment rate (dyne-cm/s)", 1e-3, 1e-7),
        ("# Times are given in milliseconds. Rates are in Nm/s.", 1e-3, 1),
        ("# time_unit = ms\n# rate_unit = 1e18 Nm/s", 1e-3, 1e18),
        ("# units: ms, dyne-cm/s", 1e-3, 1e-7),
        ("# Units: time in ms; moment rate in Nm/s", 1e-3, 1),
        ("# time: days since 2010-01-01\n# rate: Nm/s", DAY, 1),
        ("# time (ms)\n# rate (Nm/s)", 1e-3, 1),
        ("# units: dyne-cm\ntime,moment rate", 1, 1e-7),
        ("# scale factor: 1e18\ntime,rate (Nm/s)", 1, 1e18),
        ("# scale = 1e18\ntime,rate (Nm/s)", 1, 1e18),
        ("# values x 10^18\ntime,rate (Nm/s)", 1, 1e18),
        ("# multiply the rates by 1e18\ntime,rate (Nm/s)", 1, 1e18),
        ("# multiply by 1e18 to get Nm/s", 1, 1e18),
        ("# rates were divided by 1e18\ntime,rate (Nm/s)", 1, 1e18),
        ("# rates were multiplied by 1e-18\ntime,rate (Nm/s)", 1, 1e18),
        ("# amplitudes normalised by 2.5e17 Nm/s", 1, 2.5e17),
        ("# in units of 1e18 Nm/s\ntime,rate (1e18 Nm/s)", 1, 1e18),
        ("# moment rate in 1e18 Nm/s\ntime,rate (Nm/s)", 1, 1e18),
        ("time,moment rate X1E18 (Nm/s)", 1, 1e18),
        ("TimeInMs,MomentRateDyneCmPerS", 1e-3, 1e-7),
        ("# milliseconds\ntime,rate (Nm/s)", 1e-3, 1),
        ("# xunit=ms yunit=Nm/s yscale=1e18", 1e-3, 1e18),
        ("# mean STF of 12 stations in 1e18 Nm/s", 1, 1e18),
        ("# converted from dyne-cm/s to Nm/s", 1, 1),
    ],
)
def test_units_are_found_however_they_are_worded(header, seconds, nm_s):
    record = stf(triangle_in(header, seconds, nm_s))
    assert_is_the_triangle(record)
    assert record.flags == ()


@pytest.mark.parametrize(
    "comment",
    [
        "M0 = 1e20 Nm, Mw 7.3, Ms 7.5",
        "Mo = 1.0 x 10^27 dyne-cm",
        "Seismic moment: 1e27 dyne cm",
        "Total moment (dyne-cm): 1.0e27",
        "peak moment rate = 1e19 Nm/s",
        "maximum rate (1e26 dyne-cm/s) at time 10 s",
        "Origin time (UTC): 2018-09-28 10:02:45",
        "origin time in days of the year: 271",
        "rise time (ms): 200",
        "rigidity 3 x 10^10 Pa, grid 10 x 100",
        "smoothing factor 10, damping factor = 1e-3",
        "filtered at 1 Hz; window of 40 min; 3 days after the foreshock",
        "recorded in US and NM networks",
        "time is a column of this file",
        "https://doi.org/10.1029/2019GL082911, event us1000e18",
        "Source time function (SCARDEC), moment rate (Vallée & Douet 2016)",
        "dt = 0.5 s, sampling rate 2 Hz",
        "relative to the hypocentre",
        "time scale: 10 s",
        "seismic moment is 1e20",
        "factor 2 decimation",
    ],
)
def test_numbers_and_units_that_describe_something_else_change_nothing(comment):
    for header in ("time,rate (Nm/s)", "time (s),rate"):
        record = stf(triangle_in(f"# {comment}\n{header}"))
        assert_is_the_triangle(record)
        assert not record.account.warnings


@pytest.mark.parametrize(
    "footer", ["# time in ms, rate in 1e18 Nm/s", "\nNote: time in ms, rate in 1e18 Nm/s"]
)
def test_a_note_below_the_table_counts_too(footer):
    assert_is_the_triangle(stf(triangle_in("time,rate", 1e-3, 1e18) + footer))


def test_comments_can_say_that_the_columns_come_in_the_other_order():
    header = "# col 1 = moment rate [Nm/s], col 2 = time [ms]"
    assert_is_the_triangle(stf(table(header, "{1:.6e} {0}", time=1000 * TIME)))


@pytest.mark.parametrize(
    ("header", "named", "option"),
    [
        ("time (fortnights),rate (Nm/s)", "fortnights", "time_units"),
        ("time_ticks,rate (Nm/s)", "ticks", "time_units"),
        ("normalized time,rate (Nm/s)", "normalized", "time_units"),
        ("time x 1000 (s),rate (Nm/s)", "1000", "time_units"),
        ("# time in jiffies\ntime,rate (Nm/s)", "jiffies", "time_units"),
        ("# all values in milliseconds\ntime,rate (Nm/s)", "milliseconds", "time_units"),
        ("# time in ms\ntime (min),rate (Nm/s)", "min or ms", "time_units"),
        ("time,rate\nticks,Nm/s", "ticks", "time_units"),
        ("time,rate (lbf ft/s)", "lbf ft/s", "units"),
        ("time,rate_lbf_ft_s", "lbf", "units"),
        ("time,rate (10e18 Nm/s)", "10e18", "units"),
        ("time,rate (1018 Nm/s)", "1018", "units"),
        ("time,rate 10 18 (Nm/s)", "10 18", "units"),
        ("time,rate (Nm/s/km)", "km", "units"),
        ("time,rate (nm/s^2)", "s^2", "units"),
        ("time,log10 rate (Nm/s)", "log10", "units"),
        ("time,rate (million Nm/s)", "million", "units"),
        ("time,rate x 1e-18 (Nm/s)", "1e-18", "units"),
        ("time,rate x2.5 (Nm/s)", "2.5", "units"),
        ("# moment rate in kgf m/s", "kgf m/s", "units"),
        ("time,slip rate", "slip rate", "units"),
        ("time,moment rate G Nm/s", "G Nm/s", "units"),
        ("# gain = 1e3\ntime,rate (Nm/s)", "gain", "units"),
        ("# units: furlongs", "furlongs", "units"),
        ("# rates scaled by 1000\ntime,rate (Nm/s)", "scaled by 1000", "units"),
        ("# scale factor = 2.5\ntime,rate (Nm/s)", "2.5", "units"),
        ("# moment rate 10^18\ntime,rate (Nm/s)", "10^18", "units"),
        ("# log10 of the moment rate\ntime,rate (Nm/s)", "log10", "units"),
        ("# moment rate in billions of Nm/s", "billions", "units"),
        ("# moment rate in dyne-cm/s\ntime,rate (Nm/s)", "Nm/s or dyne-cm/s", "units"),
    ],
)
def test_a_unit_that_is_not_understood_is_named_and_an_option_settles_it(header, named, option):
    reason = refusal(triangle_in(header))
    assert named in reason
    assert "--" + option.replace("_", "-") in reason
    assert_is_the_triangle(stf(triangle_in(header), **{option: {"units": "Nm/s", "time_units": "s"}[option]}))


@pytest.mark.parametrize("units", [None, "Nm/s", "1e18 Nm/s"])
def test_a_factor_without_a_unit_counts_once(units):
    assert_is_the_triangle(stf(triangle_in("time,rate x 1e18", nm_s=1e18), units=units))


def test_a_rate_in_a_unit_of_moment_is_not_taken_per_second_beside_days():
    assert "per second or per 'days'" in refusal(triangle_in("time (days),moment rate (Nm)"))


def test_the_title_of_a_usgs_curve_follows_the_same_grammar():
    title = "dt: 500\nTime[ms]   Moment_Rate [1e25 dyne-cm]\n"
    assert_is_the_triangle(stf(title + rows("{}: {:.6e}", 1e-18, time=1000 * TIME), "STF.txt"))
    assert "lbf" in refusal("dt: 0.5\nTime[s]   Moment_Rate [lbf ft]\n" + rows(), "STF.txt")


def test_sizes_are_exact():
    assert np.float64(parse_unit("1e25 dyne-cm/s").size) == 1e18
