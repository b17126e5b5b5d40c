"""Each method's subevents, and which of them are true where the truth is known."""

from collections.abc import Iterator, Mapping
from dataclasses import fields
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from stfdb.transforms import Method
from stfdb.transforms.subevents.kernels import KERNELS, load_kernel
from stfdb.transforms.validation.synthetic import TrueSubevents
from stfdb.transforms.validation.truth import match_subevents

from ..schema.records import floats
from .product import Chunk, Product, Tables


def parameters(method: Method) -> dict[str, Any]:
    """All that a decomposition depends on."""
    extension = {} if method.kernel in KERNELS else {"kernel_version": load_kernel(method.kernel).version}
    return {"version": 4, **vars(method), **extension}


def product_name(method: str) -> str:
    """The name under which a manifest lists a method's rows."""
    return f"method {method}"


def products(methods: Mapping[str, Method]) -> Iterator[Product]:
    for name, method in methods.items():
        yield Product(product_name(name), "stfs", parameters(method), partial(_decompose, method), name)


def _decompose(method: Method, chunk: Chunk) -> Tables:
    found = chunk.decomposition(method)
    main_moment_nm = floats(chunk.members, "moment_nm")[found.subevents.stf_index]
    is_in_range = found.stfs.is_in_range[found.subevents.stf_index]
    tables = {
        "decompositions": chunk.table("decompositions", found.stfs, method=method.name),
        "all_subevents": chunk.table(
            "all_subevents",
            found.subevents,
            method=method.name,
            main_moment_nm=main_moment_nm,
            is_in_range=is_in_range,
        ),
    }
    if "true_subevents" in chunk.extras:
        pairs = match_subevents(_truth(chunk), found.subevents)
        tables["truth_matches"] = chunk.table("truth_matches", pairs, method=method.name)
    return tables


def _truth(chunk: Chunk) -> TrueSubevents:
    rows = chunk.extras["true_subevents"]
    rows = rows.append_column("stf_index", pc.index_in(rows["stf_id"], pa.array(chunk.ids)).cast(pa.int64()))
    return TrueSubevents(**{field.name: rows[field.name].to_numpy() for field in fields(TrueSubevents)})
