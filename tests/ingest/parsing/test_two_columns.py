"""The compiled parser gives what `float` gives, or nothing."""

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

from stfdb.ingest.parsing.two_columns import parse

PLAIN = st.from_regex(r"-?[0-9]{0,7}\.?[0-9]{1,8}([Ee][-+]?0?[0-9])?", fullmatch=True)


@given(st.lists(st.tuples(PLAIN, PLAIN), min_size=1, max_size=20))
@example([("-1.05468750", "1.17119855E+18"), ("-0.0", "9.99999999E+22")])
def test_plain_numbers_are_read_to_the_last_bit(rows):
    text = "a title\n" + "".join(f"  {a}   {b} \n" for a, b in rows)
    expected = np.array([[float(a), float(b)] for a, b in rows])
    assert np.ascontiguousarray(parse(text.encode(), 1)).tobytes() == expected.tobytes()


@settings(max_examples=500)
@given(st.text("0123456789 .-+eE\n", max_size=14))
@example("1 1e400\n")
@example("1 0.12345678901234567\n")
@example("1 2\n3")
@example("21-104\n")
@example("1\n2 3 4\n")
def test_any_text_is_declined_or_read_as_float_reads_it(text):
    if (rows := parse(f"0 0\n{text}".encode(), 0)) is not None:
        assert rows.tolist() == [
            [float(word) for word in line.split()] for line in f"0 0\n{text}".splitlines()
        ]
