"""Split many descriptions into earthquakes by the rule in `matching`, strongest evidence first."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple, TypeAlias

from .matching import MAX_MW, MAX_TIME_S, Clue, separation

_Pair: TypeAlias = tuple[float, int, int]  # the separation of two descriptions, and their indices


class _Traits(NamedTuple):
    """What can tell a group of descriptions from another."""

    marks: tuple[tuple[str, str], ...]
    ids: tuple[tuple[str, str], ...]  # (catalog, agency id)
    times_s: tuple[float, ...]  # only the extremes, as of the next two
    days: tuple[float, ...]
    mws: tuple[float, ...]
    is_located: bool

    @classmethod
    def of(cls, clue: Clue) -> "_Traits":
        times_s, days, mws = (() if value is None else (value,) for value in (clue.time_s, clue.day, clue.mw))
        ids = tuple((clue.catalog, id_) for id_ in clue.ids)
        return cls(clue.marks, ids, times_s, days, mws, clue.is_located)

    def joined(self, other: "_Traits") -> "_Traits":
        return _Traits(
            tuple({*self.marks, *other.marks}),
            tuple({*self.ids, *other.ids}),
            _extremes(self.times_s + other.times_s),
            _extremes(self.days + other.days),
            _extremes(self.mws + other.mws),
            self.is_located or other.is_located,
        )

    def exclude(self, other: "_Traits", rule: int) -> bool:
        """Whether these are two earthquakes although `rule` fits a pair of their descriptions.

        Rule 0 is an agency id that outweighs the entries of a list. The limits on a whole group's spread
        keep a swarm from chaining into one earthquake.
        """
        if rule >= 1 and disagree(self.marks, other.marks):
            return True
        if rule >= 2 and _spread(self.times_s, other.times_s) > MAX_TIME_S:
            return True
        return rule == 3 and (
            (self.is_located and other.is_located)
            or _spread(self.days, other.days) > 1
            or round(_spread(self.mws, other.mws), 2) > MAX_MW
            or disagree(self.ids, other.ids)
        )


def _extremes(values: tuple[float, ...]) -> tuple[float, ...]:
    return values and (min(values), max(values))


def _spread(a: tuple[float, ...], b: tuple[float, ...]) -> float:
    return max(a[-1] - b[0], b[-1] - a[0]) if a and b else 0.0


def disagree(a: Sequence[tuple[str, str]], b: Sequence[tuple[str, str]]) -> bool:
    """Whether some witness speaks of both sides, and never says the same. See `Clue.marks`."""
    if not a or not b:
        return False
    witnesses = {witness for witness, _ in a} & {witness for witness, _ in b}
    return bool(witnesses - {witness for witness, _ in set(a) & set(b)})


@dataclass(eq=False, slots=True)
class _Group:
    """The descriptions taken so far to be of one earthquake."""

    indices: list[int]
    traits: _Traits


def _are_rivals(groups: Iterable[_Group]) -> bool:
    """Whether some candidates cannot all be one earthquake."""
    together, *others = (candidate.traits for candidate in groups)
    for traits in others:
        if together.exclude(traits, 3):
            return True
        if traits != together:
            together = together.joined(traits)
    return False


class _Grouping:
    def __init__(self, clues: Sequence[Clue]) -> None:
        self.clues = clues
        self.group_of = [_Group([i], _Traits.of(clue)) for i, clue in enumerate(clues)]

    def can_join(self, i: int, j: int, rule: int) -> bool:
        one, other = self.group_of[i], self.group_of[j]
        return one is not other and not one.traits.exclude(other.traits, rule)

    def join_nearest(self, pairs: Iterable[_Pair], rule: int) -> None:
        for _, i, j in sorted(pairs):
            if self.can_join(i, j, rule):
                small, large = sorted((self.group_of[i], self.group_of[j]), key=lambda g: len(g.indices))
                large.indices += small.indices
                large.traits = large.traits.joined(small.traits)
                for index in small.indices:
                    self.group_of[index] = large

    def join_unrivalled(self, pairs: Iterable[_Pair]) -> None:
        """Join each pair, unless one of the two has another candidate that is not the same earthquake."""
        pairs = [(cost, i, j) for cost, i, j in pairs if self.can_join(i, j, 3)]
        candidates: dict[_Group, dict[_Group, None]] = defaultdict(dict)
        for _, i, j in pairs:
            one, other = self.group_of[i], self.group_of[j]
            candidates[one][other] = candidates[other][one] = None
        torn = {chooser for chooser, options in candidates.items() if _are_rivals(options)}
        clear = [(c, i, j) for c, i, j in pairs if torn.isdisjoint((self.group_of[i], self.group_of[j]))]
        self.join_nearest(clear, 3)

    def scored(self, pairs: Iterable[tuple[int, int]]) -> Iterator[_Pair]:
        for i, j in pairs:
            if self.group_of[i] is not self.group_of[j]:
                yield separation(self.clues[i], self.clues[j]), i, j


def _sharing(keys: Iterable[Iterable[object]]) -> Iterator[tuple[int, int]]:
    holders: dict[object, list[int]] = defaultdict(list)
    for index, own in enumerate(keys):
        for key in own:
            holders[key].append(index)
    for indices in holders.values():
        if len(indices) > 1:
            yield from combinations(indices, 2)


def _close_in_time(clues: Sequence[Clue]) -> Iterator[tuple[int, int]]:
    timed = sorted((clue.time_s, index) for index, clue in enumerate(clues) if clue.time_s is not None)
    start = 0
    for end, (time_s, j) in enumerate(timed):
        while time_s - timed[start][0] > MAX_TIME_S:
            start += 1
        for _, i in timed[start:end]:
            yield i, j


def _within_a_day(clues: Sequence[Clue]) -> Iterator[tuple[int, int]]:
    """Pairs of which at least one has a date but no time."""
    untimed: dict[int | None, list[int]] = defaultdict(list)
    for index, clue in enumerate(clues):
        if clue.time_s is None and clue.day is not None and clue.place is not None:
            for day in (clue.day - 1, clue.day, clue.day + 1):
                untimed[day].append(index)
    for j, clue in enumerate(clues):
        for i in untimed.get(clue.day, ()):
            if i < j or clue.time_s is not None:
                yield i, j


class Grouped(NamedTuple):
    """Descriptions by their indices."""

    earthquakes: list[list[int]]  # in the order of their first indices
    duplicates: set[int]  # those that only a list's two names keep from being one with another earthquake


def group(clues: Sequence[Clue], *, ids_join_entries: bool = False) -> Grouped:
    """Split descriptions into earthquakes. Their order matters only where two candidates fit equally well.

    Two entries of one list stay apart, even with a shared agency id unless `ids_join_entries`.
    """
    grouping = _Grouping(clues)
    grouping.join_nearest(grouping.scored(_sharing([c.entry] if c.entry else () for c in clues)), 1)
    grouping.join_nearest(grouping.scored(_sharing(c.ids for c in clues)), 0 if ids_join_entries else 1)

    located: list[_Pair] = []
    partial: list[_Pair] = []
    for pairs in (_close_in_time(clues), _within_a_day(clues)):
        for cost, i, j in grouping.scored(pairs):
            if cost < math.inf:
                (located if clues[i].is_located and clues[j].is_located else partial).append((cost, i, j))
    grouping.join_nearest(located, 2)
    grouping.join_unrivalled(
        (c, i, j) for c, i, j in partial if clues[i].tag and clues[i].tag == clues[j].tag
    )
    grouping.join_unrivalled(partial)
    return Grouped(
        [sorted(found.indices) for found in dict.fromkeys(grouping.group_of)],
        {index for _, i, j in located if disagree(clues[i].marks, clues[j].marks) for index in (i, j)},
    )
