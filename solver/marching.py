"""Driving a compiled time loop, which pauses wherever Python has work to do."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from .arrays import Floats, Singles
from .checks import MAX_STEPS
from .sampling import Recorder

REST_STEPS = 50
_NODE_STEPS_A_CALL = 2**23  # compiled code cannot be interrupted, so it returns about ten times a second

# advance(first_step, sums, at_rest, rest_limit) takes a step for each row of `sums` and adds that step's
# sums to it. It stops early after `rest_limit` steps in a row at rest. It returns the number of steps taken
# and the count at rest to go on from.
Advance: TypeAlias = Callable[[int, Floats, int, int], tuple[int, int]]


def march(
    advance: Advance,
    sums_shape: tuple[int, ...],
    max_steps: int,
    drop: Singles,
    forced_steps: Floats | Singles | None,
    recorder: Recorder | None,
    rate: Callable[[], Singles],
) -> Floats:
    """The sums of every step, until the fault rests or the steps run out.

    Each node's `drop` in strength is set to zero from its step in `forced_steps` on.
    """
    pieces = []
    step = at_rest = 0
    while step < max_steps and at_rest < REST_STEPS:
        end = min(step + max(_NODE_STEPS_A_CALL // drop.size, 1), max_steps)
        if recorder:
            end = min(end, recorder.next_step + 1)
        is_waiting = False
        if forced_steps is not None:
            drop[forced_steps <= step] = 0
            upcoming = float(np.min(forced_steps, where=forced_steps > step, initial=max_steps))
            end = min(end, int(np.ceil(upcoming)))
            is_waiting = upcoming < max_steps
        piece = np.zeros((end - step, *sums_shape))
        taken, at_rest = advance(step, piece, at_rest, MAX_STEPS if is_waiting else REST_STEPS)
        at_rest = 0 if is_waiting else at_rest
        pieces.append(piece[:taken])
        step += taken
        if recorder and step == recorder.next_step + 1:
            recorder.record(rate())
    return np.concatenate(pieces)


def last_motion(speeds: Floats) -> int:
    """The last step with slip, or 0."""
    return len(speeds) - 1 - int(np.argmax(speeds[::-1] > 0)) if speeds.any() else 0


FLAG_MEANINGS = {
    "no_nucleation": "The rupture did not get under way: somewhere the prestress, in Pa, must exceed the "
    "strength over more than a nucleation length.",
    "left_fault": "The rupture left its fault, so it is not contained. Surround it with low stress.",
    "still_moving": "The fault was still moving at the time limit, so the final values are not reached. "
    "Raise max_crossings.",
}


def flags_of(*, has_nucleated: bool, is_contained: bool, speeds: Floats) -> tuple[str, ...]:
    """What is amiss with a run, given its summed speed of slip at each step."""
    raised = {
        "no_nucleation": not has_nucleated,
        "left_fault": not is_contained,
        "still_moving": speeds[-REST_STEPS:].any(),
    }
    return tuple(flag for flag, is_raised in raised.items() if is_raised)
