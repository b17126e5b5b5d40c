"""Add and remove the things that have names: methods, conventions, catalogs, ensembles and products."""

from dataclasses import asdict

from stfdb.transforms import DEFAULT_METHODS, Method

from .. import schema
from ..derived.registry import extension_products
from ..errors import WarehouseError
from ..names import check_name, not_found
from ..schema.conventions import DEFAULT_CONVENTIONS, Convention
from ..store.manifest import Part
from .writer import Writer


def add_method(writer: Writer, method: Method) -> None:
    """Define a method, in place of the user's own of that name. The commit decomposes everything by it."""
    if DEFAULT_METHODS.get(check_name("method", method.name), method) != method:
        raise WarehouseError(f"The method {method.name} is built in. Give other parameters another name.")
    writer.settings.methods[method.name] = asdict(method)


def add_convention(writer: Writer, convention: Convention) -> None:
    if DEFAULT_CONVENTIONS.get(check_name("convention", convention.name), convention) != convention:
        raise WarehouseError(f"The convention {convention.name} is built in. Give other values another name.")
    writer.settings.conventions[convention.name] = asdict(convention)


def remove_method(writer: Writer, name: str) -> None:
    if writer.settings.methods.pop(name, None) is None:
        raise not_found("method", name, writer.settings.methods)


def remove_convention(writer: Writer, name: str) -> None:
    if name in DEFAULT_CONVENTIONS:
        raise WarehouseError(f"The convention {name} is built in, and other views use it.")
    if writer.settings.conventions.pop(name, None) is None:
        raise not_found("convention", name, writer.settings.conventions)


def remove_product(writer: Writer, name: str) -> None:
    """Drop the rows that an extension added."""
    if name not in (added := [view.name for view in writer.manifest.extension_views()]):
        raise not_found("product of an extension", name, added)
    if name in [product.name for product in extension_products()]:
        raise WarehouseError(
            f"Uninstall the package that adds {name} first, or it will derive its rows again."
        )
    writer.manifest.drop(lambda part: part.product == name)


def remove_ensemble(writer: Writer, name: str) -> None:
    if writer.settings.is_simulated(name):
        drop_catalog(writer, name)
    if writer.settings.ensembles.pop(name, None) is None:
        raise not_found("ensemble", name, writer.settings.ensembles)
    writer.manifest.drop(lambda part: _belongs(part, "ensemble", name))


def remove_catalog(writer: Writer, name: str) -> None:
    if writer.settings.is_simulated(name):
        raise WarehouseError(
            f"The catalog {name} holds rupture runs. Drop them with `stfdb remove --ensemble {name}`."
        )
    if not writer.manifest.of("stfs", name):
        raise not_found("catalog", name, {part.group for part in writer.manifest.of("stfs")})
    drop_catalog(writer, name)


def drop_catalog(writer: Writer, name: str) -> None:
    writer.manifest.drop(lambda part: _belongs(part, "catalog", name))
    writer.settings.releases.pop(name, None)
    forget_inputs(writer, name)


def forget_inputs(writer: Writer, catalog: str) -> None:
    """Have the next ingest read a catalog's archives and folders again, even if they have not changed."""
    for note in writer.settings.inputs.values():
        if catalog in note["catalogs"]:
            note["signature"] = None


def _belongs(part: Part, kind: str, name: str) -> bool:
    return part.group == name and schema.table(part.table).group == kind
