"""The cost of the joint fits, stability, shapes and synthesis, each beside one published decomposition."""

from collections.abc import Iterator

from benchmarks.data import scardec_stfs
from benchmarks.measure import Result, cpu_seconds
from stfdb.transforms.shapes.similarity import shapes
from stfdb.transforms.stf import StfBatch
from stfdb.transforms.subevents.batches import refine_batch
from stfdb.transforms.subevents.decomposition import decompose_batch
from stfdb.transforms.subevents.methods import DEFAULT_METHODS
from stfdb.transforms.validation.stability import SCALED_PERTURBATIONS, Perturbations, assess_batch
from stfdb.transforms.validation.synthetic import synthesize


def run() -> Iterator[Result]:
    """On SCARDEC's average and optimal STFs, on one core."""
    batch = StfBatch.of(scardec_stfs() + scardec_stfs("scardec_optimal"))
    published, refined = DEFAULT_METHODS["gaussian"], DEFAULT_METHODS["gaussian_refined"]
    scaled = DEFAULT_METHODS["gaussian_scaled"]
    start, scaled_start = decompose_batch(batch, published), decompose_batch(batch, scaled)
    baseline_s = cpu_seconds(lambda: decompose_batch(batch, published), repeats=2)
    for name, work, at_most in (
        ("gaussian_refined", lambda: refine_batch(batch, start, refined), 15),
        ("stability", lambda: assess_batch(batch, start, published), 1.5 * Perturbations().trials),
        ("gaussian_scaled", lambda: decompose_batch(batch, scaled), 15),
        (
            "stability of gaussian_scaled",
            lambda: assess_batch(batch, scaled_start, scaled, SCALED_PERTURBATIONS),
            1.5 * Perturbations().trials,
        ),
        ("shape vectors", lambda: shapes(batch), 3),
        ("synthesis", lambda: synthesize(range(len(batch)), 1), 3),
    ):
        label = f"{name}, {len(batch):,} STFs"
        yield Result(
            label, cpu_seconds(work, repeats=2), "s", "gaussian decomposition", baseline_s, at_most=at_most
        )
