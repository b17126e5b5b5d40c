"""The command line, as a user meets it."""

import contextlib
import csv
import io
import json
import os
import pty
import subprocess
import sys

import numpy as np
import polars as pl
import pytest
import typer

import stfdb
from stfdb.cli import app, main
from stfdb.solver import Scenario, make_prestress
from tests.samples import TINY_RUN, stf_name, table_text
from tests.warehouse.tools import column, command, stfdb_cli

FIRST = f"scardec:{stf_name(0)}"


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Run a command in this process, from an empty folder; give its output and its messages."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("STFDB_WAREHOUSE", "")

    def call(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["stfdb", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        out, err = capsys.readouterr()
        code = stop.value.code
        assert (1 if isinstance(code, str) else code or 0) == status, (err, code)
        return out, err + (code if isinstance(code, str) else "")

    return call


@pytest.fixture
def ask(run, sample_db):
    return lambda *arguments, **options: run(*arguments, "--warehouse", sample_db.path, **options)


@pytest.fixture
def quake(tmp_path):
    path = tmp_path / "quake.csv"
    path.write_text(table_text((5, 1.0, 1e19), (15, 1.5, 2e19)))
    return path


def commands(group=None, prefix=()):
    for name, each in (group or typer.main.get_command(app)).commands.items():
        yield (*prefix, name)
        if hasattr(each, "commands"):
            yield from commands(each, (*prefix, name))


@pytest.mark.parametrize("words", list(commands()), ids=" ".join)
def test_every_commands_help_has_an_example(run, words):
    assert f"stfdb {' '.join(words)}" in run(*words, "--help")[0].partition("Example")[2]


def test_version(run):
    assert run("--version")[0] == f"stfdb {stfdb.__version__}\n"


def test_the_shell_completes_commands():
    asked = {"_STFDB_COMPLETE": "complete_bash", "COMP_WORDS": "stfdb si", "COMP_CWORD": "1"}
    assert sorted(stfdb_cli(env=asked).stdout.split()) == ["similar", "simulate"]


def test_csv_and_json_keep_full_precision(ask):
    query = "SELECT 1 / 3 * 1e22 AS x, sum(2) AS n, NULL AS nothing, ['a', 'b'] AS flags"
    assert json.loads(ask("sql", query, "--format", "json")[0]) == [
        {"x": 1 / 3 * 1e22, "n": 2, "nothing": None, "flags": ["a", "b"]}
    ]
    (row,) = csv.DictReader(io.StringIO(ask("sql", query, "--format", "csv")[0]))
    assert (float(row["x"]), row["n"], row["nothing"], row["flags"]) == (1 / 3 * 1e22, "2", "", "a, b")


def test_nested_numbers_stay_numbers_in_json(ask):
    query = "SELECT [1.5, 2.25] AS a, {'interval_s': sum(1)} AS b"
    assert json.loads(ask("sql", query, "--format", "json")[0]) == [
        {"a": [1.5, 2.25], "b": {"interval_s": 1}}
    ]


def test_a_plan_is_printed_as_drawn(ask):
    assert len(ask("sql", "EXPLAIN FROM events")[0].splitlines()) > 10


def test_no_rows_is_still_a_document(ask):
    query = "SELECT stf_id FROM stfs WHERE false"
    assert ask("sql", query, "--format", "json")[0] == "[]\n"
    assert ask("sql", query, "--format", "csv")[0] == "stf_id\n"


def test_text_cannot_run_in_a_spreadsheet_or_steer_a_terminal(ask):
    query = """SELECT '=SUM(A1)' AS "@x", -1.5 AS "^y$", chr(27) || '[2J' AS z"""
    assert ask("sql", query, "--format", "csv")[0].startswith("'@x,^y$,z\n'=SUM(A1),-1.5,")
    assert "\x1b" not in ask("sql", query)[0]


def test_a_long_table_says_that_it_is_cut(ask):
    out, err = ask("sql", "FROM range(5000)")
    assert (len(out.splitlines()), "first 1,000 rows" in err) == (1002, True)


@pytest.mark.parametrize(
    ("name", "read"), [("csv", pl.read_csv), ("json", pl.read_json), ("parquet", pl.read_parquet)]
)
def test_a_query_file_gives_a_result_file(ask, tmp_path, name, read):
    (tmp_path / "q.sql").write_text(
        "-- many rows\nSELECT range AS n FROM range(250000);", encoding="utf-8-sig"
    )
    assert ask("sql", "-f", "q.sql", "-o", f"out.{name}")[0] == ""
    assert read(tmp_path / f"out.{name}")["n"].to_list() == list(range(250_000))


def test_a_failed_query_leaves_the_output_file_alone(ask, tmp_path):
    (tmp_path / "out.csv").write_text("precious")
    ask("sql", "FROM nothing", "-o", "out.csv", status=1)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.csv", "precious")]


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (("sql", "FROM subevent"), 'Did you mean "subevents"'),
        (("sql", "/* nothing */;"), "empty"),
        (("sql", "SELECT 'infinity'::TIMESTAMP"), "VARCHAR"),
        (("sql", "SELECT '-infinity'::DATE", "--format", "json"), "VARCHAR"),
        (("sql", "SELECT 5::BIGNUM", "--format", "csv"), "VARCHAR"),
        (("sql", "SELECT ['a'::BLOB]", "--format", "json"), "VARCHAR"),
        (("analyze", "x", "--method", "triangel"), "Did you mean triangle"),
        (("sql",), "Give a query"),
        (("sql", "-f", "absent.sql"), "absent.sql: No such file"),
        (("sql", "SELECT 1", "-o", "out.xlsx"), ".csv, .json or .parquet"),
        (("schema", "subevent"), "Did you mean subevents"),
        (("remove",), "--catalog"),
        (("decompose", "--method", "m", "--threshold", 2), "threshold"),
        (("decompose", "--method", "m", "--kernel", "box"), "kernel must be one of"),
        (("stress-drops", "--convention", "c", "--k", 0), "k must be"),
        (("simulate", "bumpy"), "self_affine"),
        (("simulate", "--prestress", "tau.txt"), "--domain-km"),
        (("synthesize", "--pulse-shape", "box"), "pulse_shape"),
        (("ingest", "x", "--units", "furlongs"), "--units"),
        (("analyze", "absent.txt"), "absent.txt"),
        (("similar", "scardec:0"), "no STF"),
        (("export", "synthetic:00000000", "--to", "scardec"), "synthetic:00000000"),
        (("fetch", "scardec"), "127.0.0.1:9"),
    ],
    ids=lambda value: " ".join(map(str, value)) if isinstance(value, tuple) else "",
)
def test_a_mistake_is_one_message(ask, arguments, hint):
    out, err = ask(*arguments, status=1)
    assert (out, hint in err) == ("", True), err


@pytest.mark.parametrize(
    "arguments", [("sql", "FROM stfs"), ("check",), ("remove", "--catalog", "x"), ("reproduce",)]
)
def test_a_missing_warehouse_says_how_to_build_it(run, arguments, tmp_path):
    assert "make all" in run(*arguments, status=1)[1]
    assert not (tmp_path / "data").exists()


def test_the_exit_status_tells_whether_anything_was_read(run, quake, tmp_path):
    (tmp_path / "bad.txt").write_text("no numbers here")
    assert "Rejected bad.txt" in run("ingest", "bad.txt", status=1)[1]
    assert run("ingest", "bad.txt", quake)[1].endswith("STFs: 1 added. Files rejected: 1.\n")
    run("ingest", "bad.txt", quake, "--strict", status=1)
    assert column(stfdb.open(tmp_path / "data"), "SELECT source_file FROM rejected_files") == ["bad.txt"]


def test_an_ingest_says_what_it_flagged(run, tmp_path):
    (tmp_path / "dips.csv").write_text(table_text((5, 1.0, 1e19), (12, 1.0, -1e17)))
    assert "Flags: negative_rate (1)." in run("ingest", "dips.csv")[1]


def test_schema_gives_units_and_meaning_without_a_warehouse(run):
    columns = {row["column"]: row for row in json.loads(run("schema", "subevents", "--format", "json")[0])}
    assert (columns["moment_nm"]["unit"], columns["moment_nm"]["type"]) == ("N m", "DOUBLE")
    assert "published_results" in run("schema")[0]


@pytest.mark.parametrize("method", ["gaussian", "gaussian_refined"])
def test_analyze_needs_no_warehouse_and_has_the_columns_of_subevents(run, quake, tmp_path, method):
    out, err = run("analyze", quake, "--method", method, "--format", "json", "--plot", "quake.png")
    rows = json.loads(out)
    assert [row["peak_time_s"] for row in rows] == pytest.approx([5, 15], abs=0.04)
    assert {each.name for each in stfdb.describe_view("subevents").columns} <= set(rows[0])
    assert "calibrated" in err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["quake.csv", "quake.png"]


def test_analyze_prints_any_view(run, quake):
    rows = json.loads(run("analyze", quake, "--view", "magnitude_estimates", "--format", "json")[0])
    assert {row["estimator"] for row in rows if row["mw_low"]} == {"calibrated"}


def test_an_exported_stf_is_most_like_itself(ask):
    path = ask("export", FIRST, "--to", "csv", "-o", "out")[0].split()[0]
    assert (
        json.loads(ask("similar", path, "-n", 1, "--catalog", "scardec", "--format", "json")[0])[0]["stf_id"]
        == FIRST
    )


def test_named_results_are_added_and_removed(run, small_db):
    where = ("--warehouse", small_db.path)
    run(*where, "decompose", "--method", "wide", "--kernel", "triangle", "--samples-after", 9)
    run("stress-drops", "--convention", "mine", "--k", 0.21, *where)
    run("synthesize", "--events", 3, "--seed", 2, *where)
    assert small_db.method("wide") == stfdb.Method("wide", "triangle", samples_after=9)
    assert column(small_db, "SELECT count(*) FROM stress_drops WHERE k = 0.21") == [13]
    run("remove", "--method", "wide", "--convention", "mine", "--catalog", "synthetic", *where)
    assert column(small_db, "SELECT count(*) FROM stress_drops") == [40]  # ten STFs, four conventions
    assert "is sound" in run("check", *where)[1]


def test_check_fails_and_names_a_missing_file(run, small_db):
    path = next(small_db.path.rglob("*.parquet"))
    path.unlink()
    assert path.name in run("check", "--warehouse", small_db.path, status=1)[0]


def test_a_prestress_file_is_simulated_under_its_name(run, tmp_path):
    stress = make_prestress(Scenario.of(**TINY_RUN), 1)
    lines = ["Initial stress (Pa)", "# one node a line", *map(repr, stress.tolist()), ""]
    (tmp_path / "my fault.txt").write_text("\r\n".join(lines), encoding="utf-16")
    run("simulate", "--prestress", "my fault.txt", "--domain-km", 50)
    query = "SELECT prestress_mpa FROM simulation_profiles WHERE ensemble = 'my_fault' ORDER BY x_km"
    np.testing.assert_allclose(column(stfdb.open("data"), query), stress / 1e6)


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("6e7\nnan\n", "line 2"),
        ("6e7\n\n-1\n", "line 3"),
        ("6e7 6e7\n", "line 1"),
        ("63.0\n", "MPa"),
        ("#\n", "no stresses"),
    ],
)
def test_a_bad_prestress_file_is_refused_with_its_place(run, tmp_path, text, hint):
    (tmp_path / "tau.txt").write_text(text)
    err = run("simulate", "--prestress", "tau.txt", "--domain-km", 50, status=1)[1]
    assert ("tau.txt" in err, hint in err) == (True, True), err


def test_a_terminal_gets_a_progress_bar(tmp_path):
    ours, theirs = pty.openpty()
    words = command("simulate", "--nodes", 512, "--domain-km", 50, "--ensemble", "e", "--warehouse", tmp_path)
    with subprocess.Popen(words, stderr=theirs, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):
            while piece := os.read(ours, 4096):
                shown += piece
    os.close(ours)
    assert (process.returncode, "━" in shown.decode(errors="replace")) == (0, True)


def test_a_closed_pipe_is_no_error(sample_db):
    words = command("sql", "FROM range(3000000)", "--format", "csv", "--warehouse", sample_db.path)
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
