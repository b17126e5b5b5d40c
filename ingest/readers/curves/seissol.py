"""SeisSol's energy table, whose `seismic_moment` is cumulative and in N m.

The long form has the columns time, variable and measurement. The older wide form has a column a variable.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...account import Fact
from ...errors import ReadError
from ...files.document import Document
from ...options import ReadOptions
from ...parsing.text_table import text_table
from ...records import Curve
from ...sense import MAX_MOMENT_NM

FORMAT = "seissol"

_HEADER = re.compile(
    r"(?im)^(?:(?:\W*\b(?:time|variable|simulation_index|measurement)\b){3}"
    r"|(?=.*\btime\b)(?=.*_energy\b)(?=.*\bseismic_moment\b))"
)
_MOMENT = re.compile(r"seismic_moment(\d*)")  # fused simulations number it


def matches(document: Document) -> bool:
    return bool(_HEADER.search(document.head[:2000]))


def read(document: Document, options: ReadOptions) -> Iterator[Curve | ReadError]:
    table = text_table(document, options)
    names, lines = [heading.written.lower() for heading in table.headings], table.lines or ()
    column = "measurement" if "variable" in names else "seismic_moment"
    if not {"time", column} <= set(names):
        raise document.error(f"a SeisSol energy table needs the columns time and {column}.")
    variables = table.texts(names.index("variable")) if "variable" in names else [column] * len(lines)
    runs = table.texts(names.index("simulation_index")) if "simulation_index" in names else [""] * len(lines)
    rows: dict[str, list[int]] = defaultdict(list)
    for row, (variable, run) in enumerate(zip(variables, runs, strict=True)):
        if match := _MOMENT.fullmatch(variable):
            rows[run or match[1]].append(row)
    if not rows:
        raise document.error(
            "the table has no seismic_moment. SeisSol writes it for runs with dynamic rupture."
        )
    time, moment = table.numbers([names.index("time"), names.index(column)])
    for run, found in rows.items():
        label = run if len(rows) > 1 else None
        bad = next((row for row in found if not abs(moment.values[row]) <= MAX_MOMENT_NM), None)
        if bad is None:
            yield Curve(
                time.values[found],
                moment.values[found],
                "s",
                "N m",
                label,
                quantity="moment",
                is_fixed=True,
                lines=np.asarray(lines)[found].tolist(),
                facts=(
                    Fact("time column", "'time'", "stated"),
                    Fact("rate column", "'seismic_moment'", "stated"),
                ),
            )
        else:
            cause = (
                f"the moment {moment.faults[bad]}"
                if bad in moment.faults
                else (
                    f"the simulation blew up: by {time.values[bad]:g} s its moment is "
                    f"{moment.values[bad]:.3g} N m, which no earthquake can have. Run it again with a stable "
                    f"set-up."
                )
            )
            yield document.error(cause, lines[bad]).within(label)
