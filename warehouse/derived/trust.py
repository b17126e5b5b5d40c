"""How stable the published Gaussian subevents are, and each STF's shape for the search by likeness."""

from collections.abc import Iterator, Mapping
from functools import partial

from stfdb.transforms import Method
from stfdb.transforms.shapes.similarity import shapes
from stfdb.transforms.validation.stability import Perturbations, assess_batch

from .decompositions import parameters
from .product import Chunk, Product, Tables


def products(methods: Mapping[str, Method]) -> Iterator[Product]:
    yield Product("shapes", "stfs", {"version": 1}, _shapes)
    if gaussian := methods.get("gaussian"):
        recipe = {"version": 1, "method": parameters(gaussian), "perturbations": vars(Perturbations())}
        yield Product("stability", "stfs", recipe, partial(_stability, gaussian))


def _shapes(chunk: Chunk) -> Tables:
    return {"stf_shapes": chunk.table("stf_shapes", shape=list(shapes(chunk.curves)))}


def _stability(gaussian: Method, chunk: Chunk) -> Tables:
    trials = assess_batch(chunk.curves, chunk.decomposition(gaussian), gaussian, Perturbations())
    return {
        "stf_stability": chunk.table("stf_stability", trials.stfs, method=gaussian.name),
        "subevent_stability": chunk.table("subevent_stability", trials.subevents, method=gaussian.name),
    }
