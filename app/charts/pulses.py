"""The pulses of a decomposition, as traces under an STF."""

from collections.abc import Sequence

import numpy as np

from stfdb.transforms import Decomposition

from .. import charts

MAX_SHADED = 60
WEAK_SUPPORT = 0.5


def pulse_traces(
    found: Decomposition, time_s: charts.Floats, support: Sequence[float | None] = ()
) -> list[charts.Trace]:
    """The largest pulses, shaded, and the sum of all. One with little support is only outlined."""
    peaks_s, widths_s = (
        [getattr(e, name) for e in found.subevents] for name in ("peak_time_s", "duration_s")
    )
    if peaks_s:  # the points go where the pulses are, however long the record
        reach_s = 2 * np.array(widths_s)
        first_s, last_s = (
            max((peaks_s - reach_s).min(), time_s[0]),
            min((peaks_s + reach_s).max(), time_s[-1]),
        )
        time_s = np.union1d(np.linspace(first_s, last_s, 1200), peaks_s)
    pulses = found.pulses(time_s)
    traces = []
    for index in sorted(np.argsort([-each.moment_nm for each in found.subevents])[:MAX_SHADED]):
        colour = charts.COLOURS[index % 4]
        is_seen = pulses[index] > 1e-3 * pulses[index].max()
        share = support[index] if index < len(support) else None
        words = f"Subevent {index + 1}" + ("" if share is None else f", support {share:.2f}")
        trace = charts.area(time_s[is_seen], pulses[index][is_seen], "", colour, text=words, hoverinfo="text")
        if share is not None and share < WEAK_SUPPORT:
            trace |= {"fillcolor": charts.faded(colour, 0.08), "line": trace["line"] | {"dash": "dot"}}
        traces.append(trace)
    if found.subevents:
        traces.append(
            charts.line(time_s, pulses.sum(0), "Sum of subevents", charts.RED, width=1.6, dash="dash")
        )
    return traces
