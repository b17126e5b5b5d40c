"""How stable the Gaussian subevents are, and each STF's shape for the search by likeness."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from stfdb.transforms import Method
from stfdb.transforms.shapes.similarity import shapes
from stfdb.transforms.validation.stability import SCALED_PERTURBATIONS, Perturbations, assess_batch

from ..store.arrow import fields_of
from .decompositions import parameters
from .product import Chunk, Product, Tables

# The product's name and its trials, by method.
_ASSESSED = {
    "gaussian": ("stability", Perturbations()),
    "gaussian_scaled": ("scaled stability", SCALED_PERTURBATIONS),
}


def products(methods: Mapping[str, Method]) -> Iterator[Product]:
    yield Product("shapes", "stfs", {"version": 1}, _shapes)
    for name, (product, changes) in _ASSESSED.items():
        method = methods.get(name)
        # Before release 2, `gaussian_scaled` was a name that users could give to any method.
        if method and (name == "gaussian" or method.is_scaled):
            recipe = {"version": 2, "method": parameters(method), "perturbations": vars(changes)}
            yield Product(product, "stfs", recipe, partial(_stability, method, changes), name)


def _shapes(chunk: Chunk) -> Tables:
    return {"stf_shapes": chunk.table("stf_shapes", shape=list(shapes(chunk.curves)))}


def _stability(method: Method, changes: Perturbations, chunk: Chunk) -> Tables:
    """Out of the method's range the values are NULL: every trial would repeat the same error."""
    found = chunk.decomposition(method)
    trials, is_in_range = assess_batch(chunk.curves, found, method, changes), found.stfs.is_in_range
    counts = {name: np.where(is_in_range, values, np.nan) for name, values in fields_of(trials.stfs).items()}
    supports = {
        name: np.where(is_in_range[trials.subevents.stf_index], getattr(trials.subevents, name), np.nan)
        for name in ("support", "moment_low_nm", "moment_high_nm")
    }
    return {
        "stf_stability": chunk.table("stf_stability", method=method.name, **counts),
        "subevent_stability": chunk.table(
            "subevent_stability", trials.subevents, method=method.name, **supports
        ),
    }
