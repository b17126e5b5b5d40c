"""Split many descriptions into earthquakes by the rule in `matching`, strongest evidence first."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from .matching import MAX_MW, MAX_TIME_S, Clue, separation


class _Traits(NamedTuple):
    """What can tell a group of descriptions from another."""

    label: str | None
    entries: tuple[tuple[str, str], ...]
    ids: tuple[tuple[str, str], ...]  # (catalog, agency id)
    times_s: tuple[float, ...]  # the extremes
    mws: tuple[float, ...]
    is_located: bool

    @classmethod
    def of(cls, clue: Clue, label: str | None) -> "_Traits":
        entries, ids = (clue.entry,) if clue.entry else (), tuple((clue.catalog, id_) for id_ in clue.ids)
        times_s, mws = () if clue.time_s is None else (clue.time_s,), () if clue.mw is None else (clue.mw,)
        return cls(label, entries, ids, times_s, mws, clue.is_located)

    def joined(self, other: "_Traits") -> "_Traits":
        return _Traits(
            other.label if self.label is None else self.label,
            tuple({*self.entries, *other.entries}),
            tuple({*self.ids, *other.ids}),
            _extremes(self.times_s + other.times_s),
            _extremes(self.mws + other.mws),
            self.is_located or other.is_located,
        )

    def exclude(self, other: "_Traits", rule: int) -> bool:
        """Whether these are two earthquakes although `rule` fits a pair of their descriptions.

        Rule 0 is an agency id that outweighs the entries of a list. The limits on a whole group's spread
        keep a swarm from chaining into one earthquake.
        """
        if self.label is not None and other.label is not None:
            return True
        if rule >= 1 and _disagree(self.entries, other.entries):
            return True
        if rule >= 2 and _spread(self.times_s, other.times_s) > MAX_TIME_S:
            return True
        return rule == 3 and (
            (self.is_located and other.is_located)
            or round(_spread(self.mws, other.mws), 2) > MAX_MW
            or _disagree(self.ids, other.ids)
        )


def _extremes(values: tuple[float, ...]) -> tuple[float, ...]:
    return values and (min(values), max(values))


def _spread(a: tuple[float, ...], b: tuple[float, ...]) -> float:
    return max(a[-1] - b[0], b[-1] - a[0]) if a and b else 0.0


def _disagree(a: Sequence[tuple[str, str]], b: Sequence[tuple[str, str]]) -> bool:
    """Whether some list names both sides, and never by the same name."""
    if not a or not b:
        return False
    lists = {key for key, _ in a} & {key for key, _ in b}
    return bool(lists - {key for key, _ in set(a) & set(b)})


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
    def __init__(self, clues: Sequence[Clue], labels: Sequence[str | None]) -> None:
        self.clues, self.labels = clues, labels
        self.group_of = [_Group([i], _Traits.of(clue, labels[i])) for i, clue in enumerate(clues)]
        first: dict[str, int] = {}
        for index, label in enumerate(labels):
            if label is not None:
                self.join(first.setdefault(label, index), index)

    def join(self, i: int, j: int) -> None:
        large, small = self.group_of[i], self.group_of[j]
        if large is small:
            return
        if len(large.indices) < len(small.indices):
            large, small = small, large
        large.indices += small.indices
        large.traits = large.traits.joined(small.traits)
        for index in small.indices:
            self.group_of[index] = large

    def can_join(self, i: int, j: int, rule: int) -> bool:
        one, other = self.group_of[i], self.group_of[j]
        return one is not other and not one.traits.exclude(other.traits, rule)

    def join_nearest(self, pairs: Iterable[tuple[float, int, int]], rule: int) -> None:
        for _, i, j in sorted(pairs):
            if self.can_join(i, j, rule):
                self.join(i, j)

    def join_unrivalled(self, pairs: Sequence[tuple[float, int, int]]) -> None:
        """Join each pair, unless one of the two has another candidate that is not the same earthquake."""
        pairs = [(cost, i, j) for cost, i, j in pairs if self.can_join(i, j, 3)]
        candidates: dict[_Group, dict[_Group, None]] = defaultdict(dict)
        for _, i, j in pairs:
            one, other = self.group_of[i], self.group_of[j]
            candidates[one][other] = candidates[other][one] = None
        torn = {chooser for chooser, options in candidates.items() if _are_rivals(options)}
        clear = [
            (cost, i, j) for cost, i, j in pairs if torn.isdisjoint((self.group_of[i], self.group_of[j]))
        ]
        self.join_nearest(clear, 3)

    def scored(self, pairs: Iterable[tuple[int, int]]) -> Iterator[tuple[float, int, int]]:
        for i, j in pairs:
            is_open = self.labels[i] is None or self.labels[j] is None
            if is_open and self.group_of[i] is not self.group_of[j]:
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


def _on_one_day(clues: Sequence[Clue]) -> Iterator[tuple[int, int]]:
    """Pairs of which at least one has a date but no time."""
    untimed: dict[int | None, list[int]] = defaultdict(list)
    for index, clue in enumerate(clues):
        if clue.time_s is None and clue.day is not None and clue.place is not None:
            untimed[clue.day].append(index)
    for j, clue in enumerate(clues):
        for i in untimed.get(clue.day, ()):
            if i < j or clue.time_s is not None:
                yield i, j


def group(
    clues: Sequence[Clue],
    labels: Sequence[str | None],
    former_labels: Sequence[str | None],
    *,
    ids_join_entries: bool = False,
) -> list[tuple[str | None, list[int]]]:
    """Split descriptions into earthquakes: the label and the indices of each, by first index.

    Descriptions with one label are one earthquake, and two labels are never joined. A former label
    settles a choice that the rule leaves open. Two entries of one list stay apart, even with a shared
    agency id unless `ids_join_entries`.
    """
    grouping = _Grouping(clues, labels)
    was = [former if label is None else label for label, former in zip(labels, former_labels, strict=True)]
    grouping.join_nearest(grouping.scored(_sharing([c.entry] if c.entry else () for c in clues)), 1)
    grouping.join_nearest(grouping.scored(_sharing(c.ids for c in clues)), 0 if ids_join_entries else 1)

    located: list[tuple[float, int, int]] = []
    partial: list[tuple[float, int, int]] = []
    for pairs in (_close_in_time(clues), _on_one_day(clues)):
        for cost, i, j in grouping.scored(pairs):
            if cost < math.inf:
                (located if clues[i].is_located and clues[j].is_located else partial).append((cost, i, j))
    grouping.join_nearest(located, 2)
    grouping.join_nearest([(c, i, j) for c, i, j in partial if was[i] is not None and was[i] == was[j]], 3)
    grouping.join_unrivalled(partial)
    return [(found.traits.label, sorted(found.indices)) for found in dict.fromkeys(grouping.group_of)]
