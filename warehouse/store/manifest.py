"""`manifest.json`: the list of files that are the warehouse. Replacing it is the commit."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import NoWarehouseError, WarehouseError
from ..schema import View

FORMAT_VERSION = 2
MANIFEST = "manifest.json"
MANIFEST_COPY = "manifest.copy.json"
PART_PATTERN = "tables/**/part-*.parquet"

Definitions = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Part:
    """One Parquet file.

    The parts of a `batch` describe the same STFs or runs. `product` is empty for what was ingested or
    simulated, and otherwise names what derived the rows, with the parameters that `recipe` stands for.
    A table only ever gains columns, so a file with fewer (`n_columns`) is from an earlier release, and
    the columns that it lacks read as NULL. Format 1 did not count them.
    """

    table: str
    path: str
    rows: int
    bytes: int
    sha256: str
    code_version: str
    group: str = ""
    method: str = ""
    batch: str = ""
    product: str = ""
    recipe: str = ""
    n_columns: int = 0


@dataclass
class Settings:
    """What was asked for, by name: enough to derive and simulate everything again."""

    methods: Definitions = field(default_factory=dict)
    conventions: Definitions = field(default_factory=dict)
    ensembles: Definitions = field(default_factory=dict)
    releases: Definitions = field(default_factory=dict)
    inputs: Definitions = field(default_factory=dict)

    def is_simulated(self, catalog: str) -> bool:
        """Whether a catalog is that of the 3-D ensemble of the same name."""
        return "has_catalog" in self.ensembles.get(catalog, {})


@dataclass
class Manifest:
    """One state of the warehouse."""

    parts: list[Part] = field(default_factory=list)
    settings: Settings = field(default_factory=Settings)
    recipes: Definitions = field(default_factory=dict)

    def of(self, table: str, group: str | None = None) -> list[Part]:
        """A table's parts, or those of one catalog or ensemble."""
        return [part for part in self.parts if part.table == table and group in (None, part.group)]

    def batches(self) -> dict[str, list[Part]]:
        """The parts of each batch."""
        found: dict[str, list[Part]] = {}
        for part in self.parts:
            if part.batch:
                found.setdefault(part.batch, []).append(part)
        return found

    def optional_products(self) -> set[str]:
        """The products with rows here that another installation may be unable to derive."""
        return {part.product for part in self.parts if self.recipes.get(part.recipe, {}).get("is_optional")}

    def extension_views(self) -> list[View]:
        """The views that extensions have added, as their products' parameters describe them."""
        used = {part.recipe for part in self.parts}
        recipes = [value for name, value in self.recipes.items() if name in used and "view" in value]
        return sorted((View.of(recipe["view"]) for recipe in recipes), key=lambda view: view.name)

    def drop(self, is_dropped: Callable[[Part], bool]) -> None:
        self.parts = [part for part in self.parts if not is_dropped(part)]

    def add_recipe(self, parameters: dict[str, Any]) -> str:
        """Record a set of parameters and return the short name that parts know it by."""
        recipe = fingerprint(parameters)
        self.recipes[recipe] = parameters
        return recipe

    def to_json(self) -> str:
        tables: dict[str, list[dict[str, Any]]] = {}
        for part in self.parts:
            tables.setdefault(part.table, []).append({k: v for k, v in vars(part).items() if k != "table"})
        used = {part.recipe for part in self.parts}
        document = {
            "format_version": FORMAT_VERSION,
            "settings": vars(self.settings),
            "recipes": {name: value for name, value in self.recipes.items() if name in used},
            "tables": tables,
        }
        return json.dumps(document, sort_keys=True, default=plain)


def plain(value: Any) -> Any:
    """A NumPy scalar as the Python number that JSON and DuckDB take; any other value as it is."""
    return value.item() if getattr(value, "ndim", None) == 0 else value


def fingerprint(value: object) -> str:
    """A short checksum of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=plain).encode()).hexdigest()[:16]


def file_sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_manifest(root: Path) -> Manifest:
    """The current state of the warehouse in `root`."""
    path = root / MANIFEST
    try:
        return _parse(json.loads(path.read_bytes()), root)
    except (FileNotFoundError, NotADirectoryError):
        if next(root.glob(PART_PATTERN), None) and not path.exists():
            raise _damaged(root, "is missing") from None
        raise NoWarehouseError(
            f"There is no warehouse in {root}. Build one with `make all` or `stfdb build`, "
            "or name another folder with --warehouse or $STFDB_WAREHOUSE."
        ) from None
    except OSError as error:
        raise WarehouseError(f"{path} cannot be read: {error.strerror}.") from None
    except (ValueError, TypeError, KeyError, AttributeError):
        raise _damaged(root, "is damaged, or is not a warehouse's manifest") from None


def _parse(document: dict[str, Any], root: Path) -> Manifest:
    if (version := document["format_version"]) > FORMAT_VERSION:
        raise WarehouseError(
            f"The warehouse in {root} has format {version}, which is newer than this stfdb reads "
            f"(format {FORMAT_VERSION}). Upgrade stfdb."
        )
    parts = [Part(table, **entry) for table, entries in document["tables"].items() for entry in entries]
    if any(not part.path.startswith("tables/") or "/../" in part.path for part in parts):
        raise ValueError("a part lies outside the warehouse")
    return Manifest(parts, Settings(**document["settings"]), document["recipes"])


def _damaged(root: Path, state: str) -> WarehouseError:
    has_copy = (root / MANIFEST_COPY).exists()
    way_out = f"Copy {MANIFEST_COPY} over it." if has_copy else "Restore it, or choose another folder."
    return WarehouseError(f"{root / MANIFEST} {state}. {way_out}")
