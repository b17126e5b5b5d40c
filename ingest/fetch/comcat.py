"""ComCat's GeoJSON: an event's ids, its current finite-fault models and their files."""

import math
import re
from dataclasses import dataclass
from typing import TypeAlias

Json: TypeAlias = dict[str, object]

# The files of a finite-fault product, by the suffix that they have in products from before 2018.
MODEL_FILES = {
    "mr": "moment_rate.mr",
    "param": "basic_inversion.param",
    "fsp": "complete_inversion.fsp",
    "geojson": "FFM.geojson",
}
PLANE_KEYS = tuple(f"nodal-plane-{n}-{angle}" for n in (1, 2) for angle in ("strike", "dip", "rake"))
_MODEL_NUMBER = re.compile(r"_[0-9]+$")
_OLD_NAME = re.compile(r"(web[0-9]*)/([^/]+)\.(mr|param|fsp)")


def as_object(value: object) -> Json:
    """A JSON object, or an empty one: a deleted product's `contents` is a list."""
    return value if isinstance(value, dict) else {}


def as_objects(value: object) -> list[Json]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def as_text(value: object) -> str:
    return value if isinstance(value, str) else ""


def as_number(value: object) -> float | None:
    if isinstance(value, bool) or not isinstance(value, int | float) or abs(value) > 1e300:
        return None
    return None if math.isnan(value) else float(value)


@dataclass(frozen=True)
class Content:
    """One file of a product."""

    url: str
    length: float | None
    sha256_base64: str  # empty where ComCat gives none


@dataclass(frozen=True)
class Model:
    """A finite-fault product, with its files under the names in `MODEL_FILES`."""

    code: str
    files: dict[str, Content]


def event_of(code: str) -> str:
    """The id of the event that a model's code is made from: us10004u1y for us10004u1y_2."""
    return _MODEL_NUMBER.sub("", code)


def event_ids(feature: Json) -> tuple[str, ...]:
    """The preferred id, its aliases and the codes of the event's finite-fault models, in lower case."""
    ids = [as_text(feature.get("id")), *as_text(as_object(feature.get("properties")).get("ids")).split(",")]
    for product in _current(feature, "finite-fault"):
        ids += [_code(product), event_of(_code(product))]
    return tuple(dict.fromkeys(id_.strip().lower() for id_ in ids if id_.strip()))


def current_models(feature: Json) -> list[Model]:
    """The preferred finite-fault product, and the numbered models beside it (`<id>_1`, `<id>_2`)."""
    products = _current(feature, "finite-fault")
    if not products:
        return []
    best = products[0]
    stem = event_of(_code(best))
    siblings = [
        product
        for product in products[1:]
        if product.get("source") == best.get("source")
        and _code(product) != stem
        and event_of(_code(product)) == stem
        and (_code(best) != stem or _preference(product)[0] == _preference(best)[0])
    ]
    return [Model(_code(product), _files(product)) for product in (best, *siblings)]


def model_versions(feature: Json) -> dict[int, Model]:
    """Every version of an event's finite-fault models, by the time of its update in milliseconds."""
    products = sorted(_products(feature, "finite-fault"), key=lambda product: _preference(product)[1])
    models = {int(_preference(product)[1]): Model(_code(product), _files(product)) for product in products}
    return {version: model for version, model in models.items() if model.files}


def plane_properties(feature: Json) -> Json:
    """The nodal planes of the preferred moment tensor that has any, else of a focal mechanism."""
    for kind in ("moment-tensor", "focal-mechanism"):
        for product in _current(feature, kind):
            given = as_object(product.get("properties"))
            planes = {key: given.get(key, given.get(key.replace("rake", "slip"))) for key in PLANE_KEYS}
            if all(planes[key] not in (None, "") for key in PLANE_KEYS[:3]):
                return planes
    return {}


def trimmed(feature: Json) -> Json:
    """An event's detail with only what describes the earthquake, so that it seldom changes."""
    given = as_object(feature.get("properties"))
    properties = {key: given.get(key) for key in ("time", "mag", "magType", "place", "title")}
    properties["ids"] = f",{','.join(sorted(event_ids(feature)))},"
    planes = plane_properties(feature)
    properties["products"] = {"moment-tensor": [{"properties": planes}]} if planes else {}
    geometry = feature.get("geometry")
    return {"type": "Feature", "id": feature.get("id"), "properties": properties, "geometry": geometry}


def _code(product: Json) -> str:
    return as_text(product.get("code")).lower()


def _preference(product: Json) -> tuple[float, float]:
    return as_number(product.get("preferredWeight")) or 0, as_number(product.get("updateTime")) or 0


def _products(feature: Json, kind: str) -> list[Json]:
    return as_objects(as_object(as_object(feature.get("properties")).get("products")).get(kind))


def _current(feature: Json, kind: str) -> list[Json]:
    """The best version of each product whose newest version is not a deletion, the preferred first."""
    versions: dict[tuple[str, str], list[Json]] = {}
    for product in _products(feature, kind):
        versions.setdefault((as_text(product.get("source")), _code(product)), []).append(product)

    def is_deletion(product: Json) -> bool:
        return as_text(product.get("status")).upper() == "DELETE"

    alive = [
        max((version for version in history if not is_deletion(version)), key=_preference)
        for history in versions.values()
        if not is_deletion(max(history, key=lambda version: _preference(version)[1]))
    ]
    return sorted(alive, key=_preference, reverse=True)


def _files(product: Json) -> dict[str, Content]:
    contents = as_object(product.get("contents"))
    names = {name: name for name in MODEL_FILES.values() if name in contents} or _old_names(product)
    entries = {name: as_object(contents[key]) for name, key in names.items()}
    return {
        name: Content(as_text(entry.get("url")), as_number(entry.get("length")), as_text(entry.get("sha256")))
        for name, entry in entries.items()
    }


def _old_names(product: Json) -> dict[str, str]:
    """`web*/<code>.*`, from one folder: each folder is a model, and some hold other events' files."""
    stem = event_of(_code(product))
    event_code = as_text(as_object(product.get("properties")).get("eventsourcecode")).lower()
    own = {_code(product), stem, stem.removeprefix(as_text(product.get("source")).lower()), event_code}
    folders: dict[str, dict[str, str]] = {}
    for key in as_object(product.get("contents")):
        if (match := _OLD_NAME.fullmatch(key)) and match[2].lower() in own:
            folders.setdefault(match[1], {})[MODEL_FILES[match[3]]] = key
    return folders[min(folders)] if folders else {}
