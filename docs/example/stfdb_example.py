"""One reader, one kernel and one product for stfdb. Install them with `pip install ./docs/example`."""

import numpy as np

from stfdb import Column, Product
from stfdb.ingest import Curve, Reader
from stfdb.transforms import Kernel


def read_steps(document, options):
    """The word STEPS and a time step in milliseconds, then one rate a line in 1e18 N m/s."""
    try:
        step_ms, *rates = map(float, document.text.split()[1:])
    except ValueError:
        raise document.error("expected only numbers after STEPS. Remove any other text.") from None
    yield Curve(step_ms * np.arange(len(rates)), rates, time_unit="ms", rate_unit="1e18 N m/s")


READER = Reader("steps", matches=lambda document: document.head.startswith("STEPS"), read=read_steps)


def cosine(x):
    """A raised cosine: 1 at its peak, and 0 from one width away on either side."""
    return np.where(np.abs(x) < 1, (1 + np.cos(np.pi * x)) / 2, 0)


KERNEL = Kernel.from_shape(cosine)


def centroid(stf):
    """The mean and the standard deviation of time, weighted by the moment rate."""
    time_s, rate = stf.time_s, stf.moment_rate_nm_s
    weight = rate / np.trapezoid(rate, time_s)
    mean_s = np.trapezoid(weight * time_s, time_s)
    variance = np.trapezoid(weight * (time_s - mean_s) ** 2, time_s)
    return {"centroid_time_s": mean_s, "spread_s": np.sqrt(variance) if variance > 0 else None}


PRODUCT = Product.per_stf(
    "centroids",
    centroid,
    columns=[
        Column("centroid_time_s", "DOUBLE", "Mean time of the moment's release", unit="s"),
        Column("spread_s", "DOUBLE", "Standard deviation of the time of the moment's release", unit="s"),
    ],
    description="One row per STF: when its moment is released, and over how long.",
)
