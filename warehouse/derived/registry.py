"""The list of products."""

from collections.abc import Mapping

from stfdb.transforms import Method

from . import decompositions, early_warning, run_decompositions, spectra, trust
from .product import Product


def all_products(methods: Mapping[str, Method]) -> list[Product]:
    """Everything that a warehouse with these methods derives."""
    return [
        *decompositions.products(methods),
        *run_decompositions.products(methods),
        *spectra.products(methods),
        *early_warning.products(),
        *trust.products(methods),
    ]
