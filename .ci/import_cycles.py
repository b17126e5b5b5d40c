"""A contract for import-linter: no module imports itself, by way of any others.

Its own `acyclic_siblings` compares whole folders, so it forbids harmless pairs of imports between two folders
and misses a cycle through a folder's `__init__.py`.
"""

from graphlib import CycleError, TopologicalSorter

from grimp import ImportGraph
from importlinter import Contract, ContractCheck, output


class NoCycles(Contract):
    """Imports inside functions, and those that serve only type annotations, count like any other."""

    def check(self, graph: ImportGraph, verbose: bool) -> ContractCheck:
        imports = {
            module: graph.find_modules_directly_imported_by(module) for module in sorted(graph.modules)
        }
        cycles = []
        while cycle := _one_cycle(imports):
            cycles.append(cycle)
            imports[cycle[0]].remove(cycle[1])
        return ContractCheck(kept=not cycles, metadata={"cycles": cycles})

    def render_broken_contract(self, check: ContractCheck) -> None:
        for cycle in check.metadata["cycles"]:
            output.print_error(" -> ".join(cycle), bold=False)


def _one_cycle(imports: dict[str, set[str]]) -> list[str]:
    """Modules that each import the next, the last being the first again; empty if there are none."""
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return list(reversed(error.args[1]))
    return []
