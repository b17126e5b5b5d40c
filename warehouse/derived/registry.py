"""The list of products: ours, and those that other packages add through `stfdb.products`."""

from collections.abc import Mapping
from functools import cache

from stfdb.transforms import Method
from stfdb.transforms.extensions import load_extensions, warn_of_extension

from ..query import views
from . import decompositions, early_warning, regimes, run_decompositions, spectra, trust
from .product import ENTRY_POINTS, Product


def all_products(methods: Mapping[str, Method]) -> list[Product]:
    """Everything that a warehouse with these methods derives."""
    products = [
        *decompositions.products(methods),
        *run_decompositions.products(methods),
        *spectra.products(methods),
        *early_warning.products(),
        *trust.products(methods),
        *regimes.products(),
    ]
    for product in extension_products():
        if views.is_built_in(product.name) or product.name in {each.name for each in products}:
            warn_of_extension(product.name, ENTRY_POINTS, ValueError("a view or product has this name"))
        else:
            products.append(product)
    return products


@cache
def extension_products() -> list[Product]:
    """The products of the installed packages."""
    return list(load_extensions(ENTRY_POINTS, Product).values())
