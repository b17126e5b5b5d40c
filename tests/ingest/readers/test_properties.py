"""Any bytes give an STF or a clear error, whichever parser they reach."""

import re
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stfdb.ingest.parsing.headings import Heading
from stfdb.ingest.parsing.notes import Notes
from stfdb.ingest.parsing.units import parse_unit
from stfdb.ingest.records import Rejection, StfRecord
from stfdb.transforms.errors import ParameterError
from tests.ingest import stf_files as files

BINARY = {
    "a.sac": lambda: files.written(files.trace(), "SAC"),
    "a.mseed": lambda: files.written(files.trace(), "MSEED", reclen=256),
    "a.parquet": files.parquet,
    "a.npy": lambda: files.npy(np.c_[files.TIME, files.RATE]),
    "a.npz": lambda: files.npz(time=files.TIME, rate=files.RATE, units="Nm/s"),
    "a.mat": lambda: files.mat(s={"t": files.TIME[::10], "stf": files.RATE[::10], "units": "Nm/s"}),
    "packed.mat": lambda: files.mat(True, t=files.TIME, stf=files.RATE),
    "v73.mat": lambda: files.mat73(t=files.TIME, stf=files.RATE, units="Nm/s"),
    "a.xlsx": lambda: files.xlsx(a=[("time", "rate"), *np.c_[files.TIME, files.RATE][::10]]),
    "a.tar": lambda: files.tar({"a.csv": files.table()})[:3072],
    "a.tar.xz": lambda: files.tar({"a.csv": files.table()}, "xz"),
    "a.zip": lambda: files.zipped({"a.csv": files.table()}),
}
TEXTS = {
    **files.TEXT_FILES,
    "notes.txt": files.table(
        "# dt = 500 ms; scale factor: 1e3\n# col 1: time (s)\n# rate in kN m/s", "{} {:.3E}"
    ),
    "long.csv": "id,t (s),stf (Nm/s)\n" + files.rows("a,{},{:.1E}") + files.rows("b,{},{:.1E}"),
    "wide.csv": files.table("t,a,b\ns,Nm/s,x1e3 Nm/s", "{0},{1:.1E},{1:.1E}"),
    "energy.csv": files.table(
        "time,variable,measurement", "{},seismic_moment,{:.4E}", rate=files.RATE.cumsum()
    ),
}
TOKENS = [
    "",
    *[
        "0",
        "-1",
        "1.5",
        "nan",
        "inf",
        "1e308",
        "-1e308",
        "1e-320",
        "999",
        "99999999999",
        "null",
        "[]",
        "{}",
        "x",
        ",",
        ";",
        "#",
        "%",
        '"',
        "(",
        "\x00",
        "é",
    ],
    "\n",
]
PLACES = st.integers(0, 10**6)


@cache
def valid(name):
    return BINARY[name]() if name in BINARY else TEXTS[name].encode()


def assert_stf_or_clear_error(content, name):
    found = files.records(content, name)
    assert found
    for record in found:
        if isinstance(record, Rejection):
            assert "unexpectedly" not in record.reason
            assert record.reason.isprintable()
            assert len(record.reason) < 1500
        elif isinstance(record, StfRecord):
            assert np.isfinite(record.moment_rate_nm_s).all()
            assert (np.diff(record.time_s) > 0).all()
            assert all(np.isfinite(v) for v in vars(record.origin).values() if isinstance(v, float))


def with_tokens(text, edits):
    parts = re.split(r"([\s,]+)", text)
    for place, token in edits:
        parts[place % len(parts)] = token
    return "".join(parts)


@pytest.mark.parametrize("name", [*TEXTS, *BINARY])
@given(kept=PLACES, tail=st.binary(max_size=200))
def test_any_bytes_after_any_start_of_a_valid_file(name, kept, tail):
    assert_stf_or_clear_error(valid(name)[: kept % len(valid(name))] + tail, name)


@pytest.mark.parametrize("name", [*TEXTS, *BINARY])
@given(edits=st.lists(st.tuples(PLACES, st.integers(0, 255)), min_size=1, max_size=4))
def test_a_valid_file_with_bytes_changed(name, edits):
    content = bytearray(valid(name))
    for place, byte in edits:
        content[place % len(content)] = byte
    assert_stf_or_clear_error(bytes(content), name)


@pytest.mark.parametrize("name", TEXTS)
@given(edits=st.lists(st.tuples(PLACES, st.sampled_from(TOKENS)), min_size=1, max_size=4))
def test_a_valid_file_with_fields_changed(name, edits):
    assert_stf_or_clear_error(with_tokens(TEXTS[name], edits), name)


@given(
    rates=st.lists(st.floats(0, 1e19), min_size=1, max_size=30),
    separator=st.sampled_from([",", ";", "\t", " ", "|"]),
    encoding=st.sampled_from(["utf-8", "utf-16", "latin-1"]),
    has_commas=st.booleans(),
)
def test_a_table_gives_back_the_very_numbers_written(rates, separator, encoding, has_commas):
    rates = [0.0, 1.5e19, *rates, 0.0]
    text = f"time{separator}rate_Nm_s\n" + "".join(f"{i / 8}{separator}{r!r}\n" for i, r in enumerate(rates))
    text = text.replace(".", ",") if has_commas and separator != "," else text
    assert list(files.stf(text.encode(encoding)).moment_rate_nm_s) == rates


WORDS = "time t rate in units x × 1e18 10^ 10 0 0e0 1, e18 N m s / ( ) [ ] : ="
WORDS += " dyne cm ms dt fs scale by col 1 $ ⁻¹ _"


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*WORDS.split(), " ", " ", " ", " "]), max_size=12).map("".join))
def test_any_text_is_a_unit_of_positive_size_or_none(text):
    notes = Notes.of([text])
    for found in (text, Heading.of(text).unit, notes.time_unit(None), notes.rate_unit(None)):
        unit = parse_unit(found or "")
        assert unit is None or 0 < float(unit.size) < np.inf


TIME_UNITS = {
    "us": 1e-6,
    "µs": 1e-6,
    "ms": 1e-3,
    "s": 1,
    "sec": 1,
    "min": 60,
    "hours": 3600,
    "days": 86400,
    "yr": 31557600,
}
MOMENT_UNITS = {"Nm": 1, "N m": 1, "N·m": 1, "dyne-cm": 1e-7, "dyn cm": 1e-7, "kN m": 1e3, "GNm": 1e9}
PER_TIME = {"/s": 1, " s^-1": 1, "/sec": 1, "/day": 86400, " per hour": 3600, "": None}
SCALED = [
    "{u}",
    "1e{p} {u}",
    "10^{p} {u}",
    "x1e{p} {u}",
    "{u} x 1e{p}",
    "×10^{{{p}}} {u}",
    "{u} (×10**{p})",
    "1.0D{p:+} {u}",
]


def text_file(header, time, values, separator=",", footer="", row="{t}{s}{v}"):
    lines = [
        row.format(t=repr(t), v=repr(v), s=separator)
        for t, v in zip(time.tolist(), values.tolist(), strict=True)
    ]
    return "\n".join([header, *lines, footer])


# Each takes time, values, their units and the name of the values, and gives a file and its options.
LAYOUTS = {
    "headings": lambda t, v, tu, vu, n: (text_file(f"time [{tu}];{n} [{vu}]", t, v, ";"), {}),
    "reversed": lambda t, v, tu, vu, n: (text_file(f"{n} [{vu}]\ttime in {tu}", v, t, "\t"), {}),
    "blanks": lambda t, v, tu, vu, n: (text_file(f"# time ({tu})  {n} [{vu}]", t, v, " "), {}),
    "row of units": lambda t, v, tu, vu, n: (text_file(f"t,{n}\n{tu},{vu}", t, v), {}),
    "above": lambda t, v, tu, vu, n: (text_file(f"% time in {tu}\n% {n} in {vu}", t, v, " "), {}),
    "below": lambda t, v, tu, vu, n: (text_file(f"t,{n}", t, v, footer=f"# units: {tu}, {vu}"), {}),
    "options": lambda t, v, tu, vu, n: (text_file("", t, v), {"time_units": tu, "units": vu}),
    "long": lambda t, v, tu, vu, n: (
        text_file(f"event,t [{tu}],{n} [{vu}]", t, v, row="a,{t},{v}")
        + text_file("", t, 2 * v, row="b,{t},{v}"),
        {"select": "a"},
    ),
    "wide": lambda t, v, tu, vu, n: (
        text_file(f"t [{tu}],a [{vu}],b [{vu}]", t, v, row="{t},{v},0"),
        {"select": "a"},
    ),
    "npz": lambda t, v, tu, vu, n: (files.npz(time=t, time_units=tu, units=vu, **{n: v}), {}),
    "mat": lambda t, v, tu, vu, n: (files.mat(data=np.c_[t, v], t_unit=tu, units=vu), {}),
    "mat73": lambda t, v, tu, vu, n: (files.mat73(t=t, y=v, time_unit=tu, units=vu), {}),
    "xlsx": lambda t, v, tu, vu, n: (files.xlsx(a=[("time", n), (tu, vu), *np.c_[t, v]]), {}),
    "parquet": lambda t, v, tu, vu, n: (files.parquet(**{f"time ({tu})": t, f"{n} [{vu}]": v}), {}),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@given(
    log_moment=st.floats(-2, 23),
    log_duration=st.floats(-5, 7),
    time_unit=st.sampled_from(list(TIME_UNITS)),
    body=st.sampled_from(list(MOMENT_UNITS)),
    per=st.sampled_from(list(PER_TIME)),
    scaled=st.sampled_from(SCALED),
    power=st.integers(-12, 27),
)
def test_an_stf_reads_back_with_its_moment_and_duration_or_is_refused(
    layout, log_moment, log_duration, time_unit, body, per, scaled, power
):
    moment_nm, duration_s = 10**log_moment, 10**log_duration
    phase = np.linspace(0, 2 * np.pi, 21)  # of a raised cosine, whose integral is known
    factor = 1 if scaled == "{u}" else 10.0**power
    if PER_TIME[per]:
        name, values = "moment rate", moment_nm / duration_s * (1 - np.cos(phase)) * PER_TIME[per]
    else:
        name, values = "moment", moment_nm * (phase - np.sin(phase)) / (2 * np.pi)
    time = np.linspace(0, duration_s, 21) / TIME_UNITS[time_unit]
    unit = scaled.format(u=body + per, p=power)
    content, options = LAYOUTS[layout](time, values / MOMENT_UNITS[body] / factor, time_unit, unit, name)
    is_ambiguous = power <= -10 and ("x" in scaled or "×" in scaled)
    try:
        (record,) = files.records(content, **options)
    except ParameterError:
        record = None
    assert isinstance(record, StfRecord) != is_ambiguous, record
    if isinstance(record, StfRecord):
        assert record.moment_nm == pytest.approx(moment_nm, rel=0.005)
        # The last sample of a rate is 0, and is not counted. That of a derivative is not quite 0.
        assert record.duration_s == pytest.approx(duration_s * (0.95 if PER_TIME[per] else 1))
