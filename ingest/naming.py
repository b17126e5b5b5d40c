"""Names for STFs whose files have the same name in different folders."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePath
from typing import TypeVar

from .files.archives import printable
from .files.document import stem_of

File = TypeVar("File", bound=PurePath)

_SAYS_NOTHING = re.compile(r"stf|mrf?|moment_?rate|source_time_function|solution", re.IGNORECASE)


def names_by_folder(files: Iterable[File]) -> dict[File, str]:
    """A name for each file whose own name occurs in another folder too, and for its companions.

    The name starts with the part of the path that differs. Companions are the files beside it with its stem,
    such as the other files of a finite-fault model.

    >>> files = map(PurePath, ["ev1/STF.txt", "ev2/STF.txt", "ev1/out/P.sac", "ev2/out/P.sac", "ev2/S.sac"])
    >>> list(names_by_folder(files).values())
    ['ev1', 'ev2', 'ev1_P', 'ev2_P']
    """
    by_stem: dict[str, list[File]] = defaultdict(list)
    for file in dict.fromkeys(files):
        by_stem[stem_of(file.name)].append(file)
    names = {}
    for stem, found in by_stem.items():
        if len({file.name for file in found}) < len(found):
            for file, parts in zip(found, differing([file.parent.parts for file in found]), strict=True):
                if parts:
                    names[file] = printable(
                        "_".join(parts if _SAYS_NOTHING.fullmatch(stem) else [*parts, stem])
                    )
    return names


def differing(folders: Sequence[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Each path without the parts that all of them start or end with."""
    for end, rest in ((0, slice(1, None)), (-1, slice(-1))):
        while all(folders) and len({parts[end] for parts in folders}) == 1:
            folders = [parts[rest] for parts in folders]
    return list(folders)
