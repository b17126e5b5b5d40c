"""The manifest's settings: their defaults, and the tables that show them to SQL."""

import json
import warnings
from dataclasses import asdict
from itertools import count
from typing import Any

from stfdb.transforms import DEFAULT_METHODS, Method
from stfdb.transforms.extensions import ExtensionWarning
from stfdb.transforms.subevents.kernels import GROUP, has_kernel

from ..derived.decompositions import product_name
from ..schema.conventions import DEFAULT_CONVENTIONS
from ..store.manifest import Settings, plain

_NEW_NAMES = {"method": {"gaussian_scaled"}, "convention": {"spectral"}}  # which release 1 left to its users


def default_settings() -> Settings:
    return Settings(
        methods={name: asdict(method) for name, method in DEFAULT_METHODS.items()},
        conventions={name: asdict(convention) for name, convention in DEFAULT_CONVENTIONS.items()},
    )


def methods_of(settings: Settings) -> dict[str, Method]:
    """The stored methods that can be applied here. One whose kernel is not installed gets a warning."""
    methods = {}
    for name, parameters in sorted(settings.methods.items()):
        if has_kernel(parameters["kernel"]):
            methods[name] = Method(**parameters)
        else:
            warnings.warn(
                f"The method {name} needs the kernel {parameters['kernel']} of {GROUP}, which is not "
                "installed. Its stored rows are kept, and new STFs get none until it is.",
                ExtensionWarning,
                stacklevel=1,
            )
    return methods


def absent_products(settings: Settings) -> set[str]:
    """The products of methods whose kernel is from a package that is not installed. Their rows are kept."""
    return {
        product_name(name) for name, stored in settings.methods.items() if not has_kernel(stored["kernel"])
    }


def add_defaults(settings: Settings) -> list[str]:
    """Store today's default methods and conventions, and return what the user should be told.

    A user's own method or convention whose name a later release has taken is kept under another name.
    """
    defaults, notices = default_settings(), []
    for kind, stored, wanted in (
        ("method", settings.methods, defaults.methods),
        ("convention", settings.conventions, defaults.conventions),
    ):
        for name in sorted(_NEW_NAMES[kind] & stored.keys()):
            if stored[name] != wanted[name]:
                free = next(f"{name}_{number}" for number in count(1) if f"{name}_{number}" not in stored)
                stored[free] = stored[name] | {"name": free}
                notices.append(f"The {kind} {name} is now built in, so yours of that name is renamed {free}.")
        stored |= wanted
    return notices


def settings_rows(settings: Settings) -> dict[str, list[dict[str, Any]]]:
    """The rows of each table that mirrors the settings."""
    return {
        "methods": [
            {"method": name, "is_scaled": False, **values}
            for name, values in sorted(settings.methods.items())
        ],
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
