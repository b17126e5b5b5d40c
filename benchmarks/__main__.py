"""Run the benchmarks, or those named, and print one table. Use an idle machine."""

import os
import sys
import tempfile
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path

from benchmarks.data import scardec_archive
from benchmarks.measure import Result
from benchmarks.processes import stfdb
from benchmarks.warehouse import build_options

_ALONE = ("transforms", "spectra", "uncertainty", "solver", "plane", "fourier", "first_answer")
_ON_A_WAREHOUSE = ("warehouse", "lookup", "explorer", "scale")


def _results(parts: list[str], warehouse: Path) -> Iterator[Result]:
    for part in parts:
        print(f"Measuring: {part}", file=sys.stderr, flush=True)
        run = import_module(f"benchmarks.{part}").run
        if part in _ALONE:
            yield from run()
            continue
        if part != "warehouse":
            stfdb(*build_options(warehouse))
        yield from run(warehouse)


def _cells(result: Result) -> list[str]:
    ratio = result.value / result.baseline
    targets = {}
    if result.at_most is not None:
        targets[f"ratio ≤ {result.at_most:.3g}"] = ratio <= result.at_most
    if result.at_least is not None:
        targets[f"ratio ≥ {result.at_least:.3g}"] = ratio >= result.at_least
    if result.limit is not None:
        targets[f"≤ {result.limit:g} {result.unit}"] = result.value <= result.limit
    verdict = "" if not targets else "yes" if all(targets.values()) else "NO"
    measured, baseline = (f"{float(f'{x:.3g}'):g} {result.unit}" for x in (result.value, result.baseline))
    return [
        result.name,
        measured,
        f"{result.baseline_name}: {baseline}",
        f"{ratio:.3g}",
        ", ".join(targets),
        verdict,
    ]


def main() -> None:
    parts = sys.argv[1:] or [*_ALONE, *_ON_A_WAREHOUSE]
    if unknown := set(parts) - {*_ALONE, *_ON_A_WAREHOUSE}:
        sys.exit(f"There is no benchmark {unknown.pop()}. Choose from {', '.join(_ALONE + _ON_A_WAREHOUSE)}.")
    scardec_archive()
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["STFDB_CACHE"] = str(Path(scratch, "cache"))  # so that no cached USGS models are built in
        rows = [["Benchmark", "Measured", "Baseline", "Ratio", "Target", "Met"]]
        rows += map(_cells, _results(parts, Path(scratch, "data")))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    for row in rows:
        print("| " + " | ".join(map(str.ljust, row, widths)) + " |")


main()
