"""The subevents of 2-D runs: smoothed, then decomposed by the code that the observations go through."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from stfdb.transforms import Method, StfBatch, decompose_batch, smooth_simulated, smoothing_delay_s
from stfdb.transforms.stf import Ints

from ..store.arrow import fields_of
from .decompositions import parameters
from .product import Chunk, Product, Tables

SMOOTHING_S = 2.0


def products(methods: Mapping[str, Method]) -> Iterator[Product]:
    for name, method in methods.items():
        recipe = parameters(method) | {"smoothing_s": SMOOTHING_S}
        yield Product(f"method {name}", "simulation_samples", recipe, partial(_decompose, method), name)


def _decompose(method: Method, chunk: Chunk) -> Tables:
    moved, smoothed = _smooth(chunk.curves)
    found = decompose_batch(smoothed, method)
    pulses = replace(
        found.subevents,
        stf_index=moved[found.subevents.stf_index],
        peak_time_s=found.subevents.peak_time_s - smoothing_delay_s(SMOOTHING_S),
    )
    # A run that never moved has no STF: no subevents, and no misfit.
    per_run = {}
    for name, values in fields_of(found.stfs).items():
        per_run[name] = np.full(len(chunk.ids), np.nan if values.dtype.kind == "f" else 0, values.dtype)
        per_run[name][moved] = values
    return {
        "simulation_decompositions": chunk.table("simulation_decompositions", method=method.name, **per_run),
        "simulation_subevents": chunk.table(
            "simulation_subevents",
            pulses,
            method=method.name,
            moment_nm_per_m=pulses.moment_nm,
            peak_rate_nm_per_m_s=pulses.peak_rate_nm_s,
        ),
    }


@lru_cache(maxsize=8)  # every method asks for the same chunk in turn
def _smooth(curves: StfBatch) -> tuple[Ints, StfBatch]:
    """The positions of the runs that moved, and their smoothed STFs."""
    times = np.split(curves.time_s, curves.offsets[1:-1])
    rates = np.split(curves.moment_rate_nm_s, curves.offsets[1:-1])
    moved = np.flatnonzero([rate.max() > 0 for rate in rates])
    return moved, StfBatch.of([smooth_simulated(times[i], rates[i], SMOOTHING_S) for i in moved])
