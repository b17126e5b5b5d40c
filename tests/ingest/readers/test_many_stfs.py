"""Several STFs in one table or under one file name. A bad one costs only itself."""

import numpy as np
import pytest
from typer.testing import CliRunner

import stfdb
from stfdb.cli.loading import commands, summarize
from stfdb.ingest import ReadError, Rejection, read_path
from stfdb.reports import IngestReport
from tests.ingest import stf_files as files
from tests.ingest.stf_files import (
    MOMENT,
    RATE,
    TIME,
    assert_is_the_triangle,
    npy,
    records,
    refusal,
    rows,
    stf,
    table,
)

LONG = "event_id,time (s),rate (Nm/s)\n" + rows("a,{},{}") + rows("b,{},{}", 2)
WIDE = "time (s),a (Nm/s),b (kN m/s)\n" + "".join(
    f"{t},{r},{r / 500}\n" for t, r in zip(TIME, RATE, strict=True)
)
A_AND_B = {"f_a": 1, "f_b": 2}


def found(records):
    """Each STF's moment in triangles by its name, and each refusal's reason by its file."""
    return dict(
        (r.source_file, r.reason) if isinstance(r, Rejection) else (r.name, round(r.moment_nm / MOMENT, 1))
        for r in records
    )


def wide(header, row="{t},{r},{r2}"):
    return (
        header
        + "\n"
        + "".join(row.format(t=t, r=r, r2=2 * r) + "\n" for t, r in zip(TIME, RATE, strict=True))
    )


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        (LONG, {}, A_AND_B),
        (LONG.replace(",", " "), {}, A_AND_B),
        (LONG.replace("event_id", "whatever"), {}, A_AND_B),
        (LONG.replace("\na,", "\n7,").replace("\nb,", "\n008,"), {}, {"f_7": 1, "f_008": 2}),
        (wide("t,station,stf (Nm/s)", "{t},a,{r}\n{t},b,{r2}"), {}, A_AND_B),
        ("event,t,stf (Nm/s)\na" + rows(",{},{}") + "b" + rows(",{},{}", 2), {}, A_AND_B),
        (wide("event,sta,t,stf (Nm/s)", "e1,a,{t},{r}\ne2,b,{t},{r2}"), {}, {"f_e1_a": 1, "f_e2_b": 2}),
        (rows("1 {} {}") + rows("2 {} {}", 2), {"id_column": 1}, {"f_1": 1, "f_2": 2}),
        ("id,stf (Nm/s)\n" + rows("a,{1}") + rows("b,{1}", 2), {"dt_s": 0.5}, A_AND_B),
        (
            files.parquet(id=["a"] * 41 + ["b"] * 41, t=np.tile(TIME, 2), stf=np.r_[RATE, 2 * RATE]),
            {},
            A_AND_B,
        ),
        ("id,t,stf,unit\n" + rows("a,{},{},Nm/s") + rows("b,{},{},dyne-cm/s", 2e7), {}, A_AND_B),
        (WIDE, {}, A_AND_B),
        (wide("# moment rates in Nm/s\ntime,a,b"), {}, A_AND_B),
        (wide("time,a,b"), {"units": "Nm/s"}, A_AND_B),
        (wide("time,a,b\ns,Nm/s,Nm/s"), {}, A_AND_B),
        (wide("time,ev1,ev2"), {}, {"f_ev1": 1, "f_ev2": 2}),
        (wide("time,STF (P) (Nm/s),STF (S) (Nm/s)"), {}, {"f_STF_P": 1, "f_STF_S": 2}),
        (wide("time,2010,2011"), {"units": "Nm/s"}, {"f_2010": 1, "f_2011": 2}),
        (wide("t_a,a (Nm/s),t_b,b (Nm/s)", "{t},{r},{t},{r2}"), {}, A_AND_B),
        (wide("time,a,x,b", "{t},{r},0,{r2}"), {"rate_column": "a,b"}, A_AND_B),
        (wide("time,mean (Nm/s),std (Nm/s)"), {}, {"f": 1}),
        (wide("time,stf (Nm/s),phase", "{t},{r},main").replace("main", "start", 9), {}, {"f": 1}),
        ("id,time,rate\n" + "".join(f"{i},{i / 2},{r}\n" for i, r in enumerate(RATE)), {}, {"f": 1}),
        (" ".join(map(str, TIME)) + "\n" + " ".join(map(str, RATE)) + "\n", {}, {"f": 1}),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_a_table_gives_each_of_its_stfs(content, options, expected):
    assert found(records(content, "f.csv", **options)) == expected


@pytest.mark.parametrize("padding", ["", "NaN", "NA"])
def test_a_short_stf_in_a_wide_table_ends_where_its_padding_starts(padding):
    short = [*RATE[::5] * 10, *[padding] * 32]
    content = "t,a (Nm/s),b (Nm/s)\n" + "".join(
        f"{t},{a},{b}\n" for t, a, b in zip(TIME, RATE, short, strict=True)
    )
    assert found(records(content, "f")) == A_AND_B


def test_a_column_that_could_have_been_an_stf_is_named_in_the_account():
    assert "'smoothed (Nm/s)'" in stf(wide("time (s),rate (Nm/s),smoothed (Nm/s)")).account.doubts


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (LONG.replace("b,1.0,2e+18", "b,1.0,oops"), "line 45: in 'b', the moment rate is 'oops'"),
        (LONG.replace("b,1.0,2e+18", "b,1.0,"), "line 45: in 'b', the moment rate is missing"),
        (LONG.replace("b,1.0,2e+18", "b,1,0,2e+18"), "line 45: in 'b', expected 3 columns"),
        (LONG.replace("b,1.0,", "b,0.1,"), "line 45: in 'b', time goes back"),
        (LONG[: LONG.index("b,0.5")], "in 'b', an STF needs at least 3 samples"),
        (WIDE.replace("1e+18,2000000000000000.0", "1e+18,nan", 1), "line 4: in 'b', the moment rate is NaN"),
        (WIDE.replace("kN m/s", "lbf ft/s"), "in 'b', the file's unit of moment rate, 'lbf ft/s'"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_bad_stf_costs_only_itself(content, reason):
    results = found(records(content, "f.csv"))
    assert results.pop("f.csv").startswith(reason)
    assert results == {"f_a": 1}
    assert stf(content, select="a").name == "file_a"


def test_read_asks_which_stf_is_meant(tmp_path):
    (tmp_path / "f.csv").write_text(LONG)
    with pytest.raises(ReadError, match="--select f_a"):
        stfdb.read(tmp_path / "f.csv")
    assert stfdb.read(tmp_path / "f.csv", select="b").stf_id == "user:f_b"
    assert "'file_a', 'file_b'" in refusal(LONG, select="c")


def energy_table(
    moment_nm, header="time,variable,measurement", row="{t},elastic_energy,7\n{t},seismic_moment,{m}"
):
    return header + "\n" + "".join(row.format(t=t, m=m) + "\n" for t, m in zip(TIME, moment_nm, strict=True))


CUMULATIVE = np.r_[0, np.cumsum(RATE[1:] + RATE[:-1]) / 4]


@pytest.mark.parametrize(
    ("layout", "expected"),
    [
        ((), {"f": 1}),
        (("time,elastic_energy,seismic_moment,plastic_moment", "{t},7,{m},0"), {"f": 1}),
        (
            (
                "time,variable,simulation_index,measurement",
                "{t},seismic_moment,1,{m}\n{t},seismic_moment,2,{m}",
            ),
            {"f_1": 1, "f_2": 1},
        ),
    ],
)
def test_seissols_energy_table_gives_the_derivative_of_its_moment(layout, expected):
    assert found(records(energy_table(CUMULATIVE, *layout), "f.csv")) == expected


@pytest.mark.parametrize("end", [1e30, np.inf, np.nan])
def test_a_simulation_that_blew_up_is_refused_for_that(end):
    assert refusal(energy_table([*CUMULATIVE[:-1], end])).startswith("line 83: the simulation blew up")


FOLDERS = {
    "ev1/STF.txt": files.new_mr(),
    "ev2/STF.txt": files.new_mr(scale=2),
    "ev1/out/P.csv": table(scale=3),
    "ev2/out/P.csv": table(scale=4),
    "ev2/out/S.csv": table(scale=5),
}
BY_FOLDER = {"ev1": 1, "ev2": 2, "ev1_P": 3, "ev2_P": 4, "S": 5}


def write(folder, members):
    for name, content in members.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content)
    return folder


def test_equal_file_names_are_told_apart_by_their_folders(tmp_path):
    assert found(read_path(write(tmp_path, FOLDERS))) == BY_FOLDER
    assert found(records(files.tar(FOLDERS, "gz"), "a.tgz")) == BY_FOLDER
    assert found(records(files.zipped(FOLDERS), "a.zip")) == BY_FOLDER


def test_the_files_of_a_model_stay_together_and_catalog_ids_stay_as_they_are(tmp_path):
    members = {"a/m.param": files.param(), "a/m.fsp": files.fsp(), "b/m.param": files.param()}
    members |= {f"{folder}/us7000abcd.mr": files.new_mr() for folder in "ab"}
    sources = {record.stf_id: len(record.sources) for record in read_path(write(tmp_path, members))}
    assert sources == {"user:a_m": 2, "user:b_m": 1, "usgs:us7000abcd": 1}


def test_ingest_names_by_folder_across_its_arguments_and_shows_what_it_assumed(db, tmp_path):
    members = {
        **FOLDERS,
        "ev2/bad.csv": LONG.replace("b,1.0,", "b,0.1,") + "c,0,0\n",
        "ev2/t.txt": rows(scale=6),
    }
    folder = write(tmp_path / "in", members)
    arguments = [
        "ingest",
        str(folder / "ev1"),
        str(folder / "ev2"),
        "--warehouse",
        str(db.path),
        "--jobs",
        "1",
    ]
    said = " ".join(CliRunner().invoke(commands, arguments, catch_exceptions=False).stderr.split())
    assert "Assumed for user:t: time column 1; rate column 2; time unit s; rate unit N m/s" in said
    stored = dict(db.sql("SELECT stf_id[6:], round(moment_nm / 1e20, 1) FROM stfs").rows())
    assert stored == {**BY_FOLDER, "bad_a": 1, "t": 6}
    assert len(db.sql("FROM rejected_files")) == 2
    assert db.stf("user:t").account["time unit"].basis == "assumed"
    # A repair reads each file alone, and must arrive at the same names.
    for path in db.path.rglob("*.parquet"):
        if "stf_samples" in str(path):
            path.unlink()
    db.build(offline=True, ensembles="none")
    assert dict(db.sql("SELECT stf_id[6:], round(moment_nm / 1e20, 1) FROM stfs").rows()) == stored


def test_ingest_prints_one_line_for_each_kind_of_warning(capsys):
    report = IngestReport()
    for lead_s in (2, 3, 4):
        report.accounts[f"user:{lead_s}"] = stf(table(time=TIME - lead_s)).account
    summarize(report, strict=False)
    said = " ".join(capsys.readouterr().err.split())
    assert said.count("Warning for") == 1
    assert "Warning for user:2 and, with other numbers, 2 more: 2% of the moment comes before" in said


def _row(label, values):
    return ",".join([label, *map(str, values)]) + "\n"


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("time,Tohoku,Maule\n" + rows("{0},{1},{1}"), ["Tohoku", "Maule"]),
        ("shock,time,rate\n" + rows("1,{},{}") + rows("2,{},{}"), ["1", "2"]),
        (_row("event", TIME) + _row("a", RATE) + _row("b", RATE), ["a", "b"]),
        (_row("t (ms)", TIME * 1000) + _row("a (Nm/s)", RATE) + _row("b (dyn cm/s)", RATE * 1e7), ["a", "b"]),
    ],
    ids=["any headings", "numbers as ids", "an STF a row", "rows with units"],
)
def test_the_values_show_the_layout_where_the_names_do_not(content, names):
    found = records(content, "f.csv")
    assert [record.name for record in found] == [f"f_{name}" for name in names]
    for record in found:
        assert_is_the_triangle(record)


def test_a_column_that_only_parts_one_curve_is_no_id():
    halves = rows("1,{},{}", time=TIME[:21], rate=RATE[:21]) + rows("2,{},{}", time=TIME[20:], rate=RATE[20:])
    assert "line 23: time" in refusal("stage,time,rate\n" + halves)


def test_a_matrix_of_two_pulses_has_no_time():
    for record in records(npy(np.array([RATE, RATE])), "f.npy", dt_s=0.5):
        assert_is_the_triangle(record)


@pytest.mark.parametrize("unit", ["", " (Nm/s)"])
@pytest.mark.parametrize(
    "names",
    [
        ("AU.ARMA", "NM.SLM"),
        ("CI.PAS", "IU.ANMO"),
        ("2011/03/11", "2010/02/27"),
        ("Tohoku (Mw 9.0)", "Maule (2010)"),
    ],
)
def test_a_name_that_resembles_a_unit_stays_a_name(names, unit):
    first, second = records(f"time,{names[0]}{unit},{names[1]}{unit}\n" + rows("{0},{1},{1}"))
    assert_is_the_triangle(first)
    assert_is_the_triangle(second)
    assert names[0][:2] in first.name


def test_stations_stay_apart_even_if_time_runs_on():
    content = "station,time,rate\n" + rows("A,{},{}") + rows("B,{},{}", time=TIME + 21)
    assert [r.moment_nm for r in records(content)] == pytest.approx([MOMENT, MOMENT], rel=0.003)


@pytest.mark.parametrize(
    "variables",
    [
        {"t2": 2 * TIME, "t1": TIME, "stf_1": RATE, "stf_2": RATE},
        {"time": np.array([TIME, 2 * TIME]), "stf": np.array([RATE, RATE])},
        {"time": np.c_[TIME, 2 * TIME], "stf": np.c_[RATE, RATE]},
    ],
    ids=["numbered", "rows", "columns"],
)
def test_each_stf_of_a_container_may_have_its_own_times(variables):
    found = {r.name: r.moment_nm for r in records(files.npz(**variables), "f.npz")}
    assert found == pytest.approx({"f_stf_1": MOMENT, "f_stf_2": 2 * MOMENT}, rel=0.003)


def test_an_empty_column_of_a_wide_table_is_named():
    assert "not an STF: column 'b (Nm/s)'" in stf(table("time,a (Nm/s),b (Nm/s)", "{},{},")).account.doubts
