"""The cost of refining, stability, shapes and synthesis, each beside one published decomposition."""

import time
import timeit
from collections.abc import Callable, Iterator

from benchmarks.data import scardec_stfs
from benchmarks.measure import Result
from stfdb.transforms.shapes.similarity import shapes
from stfdb.transforms.stf import StfBatch
from stfdb.transforms.subevents.batches import refine_batch
from stfdb.transforms.subevents.decomposition import decompose_batch
from stfdb.transforms.subevents.methods import DEFAULT_METHODS
from stfdb.transforms.validation.stability import Perturbations, assess_batch
from stfdb.transforms.validation.synthetic import synthesize


def _cpu_seconds(work: Callable[[], object]) -> float:
    """The better of two runs, since the first may compile."""
    return min(timeit.repeat(work, number=1, repeat=2, timer=time.thread_time))


def run() -> Iterator[Result]:
    """On SCARDEC's average and optimal STFs, on one core."""
    batch = StfBatch.of(scardec_stfs() + scardec_stfs("scardec_optimal"))
    published, refined = DEFAULT_METHODS["gaussian"], DEFAULT_METHODS["gaussian_refined"]
    start = decompose_batch(batch, published)
    baseline_s = _cpu_seconds(lambda: decompose_batch(batch, published))
    for name, work, at_most in (
        ("gaussian_refined", lambda: refine_batch(batch, start, refined), 15),
        ("stability", lambda: assess_batch(batch, start, published), 1.5 * Perturbations().trials),
        ("shape vectors", lambda: shapes(batch), 3),
        ("synthesis", lambda: synthesize(range(len(batch)), 1), 3),
    ):
        label = f"{name}, {len(batch):,} STFs"
        yield Result(label, _cpu_seconds(work), "s", "gaussian decomposition", baseline_s, at_most=at_most)
