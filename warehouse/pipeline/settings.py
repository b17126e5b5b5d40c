"""The manifest's settings: their defaults, and the tables that show them to SQL."""

import json
from dataclasses import asdict
from typing import Any

from stfdb.transforms import DEFAULT_METHODS, Method

from ..schema.conventions import DEFAULT_CONVENTIONS
from ..store.manifest import Settings, plain


def default_settings() -> Settings:
    return Settings(
        methods={name: asdict(method) for name, method in DEFAULT_METHODS.items()},
        conventions={name: asdict(convention) for name, convention in DEFAULT_CONVENTIONS.items()},
    )


def methods_of(settings: Settings) -> dict[str, Method]:
    return {name: Method(**parameters) for name, parameters in sorted(settings.methods.items())}


def settings_rows(settings: Settings) -> dict[str, list[dict[str, Any]]]:
    """The rows of each table that mirrors the settings."""
    return {
        "methods": [{"method": name, **values} for name, values in sorted(settings.methods.items())],
        "conventions": [
            {"convention": name, **values} for name, values in sorted(settings.conventions.items())
        ],
        "ensembles": [_ensemble_row(name, values) for name, values in sorted(settings.ensembles.items())],
        "releases": [
            {
                "catalog": name,
                "release": values["release"],
                "source_sha256": values.get("sha256"),
                "parameters_json": _json(values["parameters"]) if "parameters" in values else None,
            }
            for name, values in sorted(settings.releases.items())
        ],
    }


def _ensemble_row(name: str, definition: dict[str, Any]) -> dict[str, Any]:
    scenario: dict[str, Any] = definition["scenario"]
    return scenario | {
        "ensemble": name,
        "preset": "given" if definition["prestress_sha256"] else scenario["preset"],
        "n_nodes": scenario["nodes"],
        "parameters_json": _json(scenario),
    }


def _json(value: object) -> str:
    return json.dumps(value, sort_keys=True, default=plain)
