"""Tables fit the terminal, and never lose a column without a word."""

import polars as pl
import pytest

from stfdb.cli.output import show

SENTENCE = "the moment rate is never positive, so check the column and its sign"
WIDE = pl.DataFrame({f"column_number_{n}": [n, n + 0.5] for n in range(8)}, strict=False)


@pytest.fixture
def printed(capsys, monkeypatch):
    def printed(frame, columns, **options):
        monkeypatch.setenv("COLUMNS", str(columns))
        show(frame, "table", **options)
        out, err = capsys.readouterr()
        assert not columns or max(map(len, out.splitlines())) <= columns
        return out, " ".join(err.split())

    return printed


def test_long_text_is_wrapped_whole(printed):
    out, err = printed(pl.DataFrame({"n": [1, 2], "reason": [SENTENCE, "short"]}), 40)
    assert SENTENCE in " ".join(out.split())
    assert err == ""


def test_columns_without_room_are_named(printed):
    out, err = printed(WIDE, 80, first=["column_number_7"])
    assert out.split()[:4] == [f"column_number_{n}" for n in (7, 0, 1, 2)]
    assert "column_number_3, column_number_4, column_number_5, column_number_6" in err


def test_one_wide_row_is_printed_downwards(printed):
    out, _ = printed(WIDE.tail(1), 80)
    assert out.splitlines()[-1].split() == ["column_number_7", "7.5"]


def test_a_pipe_gets_every_column(printed):
    out, err = printed(WIDE, "")
    assert (out.splitlines()[0].split(), err) == (WIDE.columns, "")
