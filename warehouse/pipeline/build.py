"""The whole build: repair, upgrade, download, ingest, simulate and derive what is out of date."""

from collections.abc import Sequence

from ..derived import theory
from ..reports import IngestReport
from .ingesting.downloads import gather
from .ingesting.inputs import Input
from .ingesting.reading import load
from .ingesting.rejections import forget_absent
from .ingesting.upgrade import upgrade
from .repair import repair
from .settings import add_defaults
from .simulating.ensembles import Ensemble, simulate, stored_ensembles
from .writer import Writer


def build(
    writer: Writer, given: Sequence[Input], ensembles: Sequence[Ensemble], *, offline: bool, forget_lost: bool
) -> IngestReport:
    """Bring everything up to date. The observations are committed before the first simulation starts."""
    for notice in add_defaults(writer.settings):
        writer.reporter.say(notice)
    lacking = repair(writer, forget_lost=forget_lost)
    forget_absent(writer)
    upgraded = upgrade(writer)

    is_damaged = any(catalog.startswith("scardec") for catalog in lacking.files)
    downloads, report = gather(writer, given, offline=offline, is_damaged=is_damaged)
    report += upgraded
    # One load each, so that a given file can replace a downloaded one and is not taken for its rival.
    for inputs in (downloads, given):
        report += load(writer, inputs)
    if not writer.manifest.of("stfs", "scardec"):
        writer.reporter.say(
            "Building without SCARDEC. Add it later with `stfdb fetch scardec` or `stfdb ingest ARCHIVE`."
        )
    lacking.settle(writer, forget_lost=forget_lost)
    for table, make in theory.TABLES.items():
        writer.refresh_table(table, "two-pulse theory", theory.PARAMETERS, make)
    writer.commit()

    repaired = [ensemble for name in sorted(lacking.ensembles) for ensemble in stored_ensembles(writer, name)]
    for ensemble in [*repaired, *ensembles]:
        if difference := ensemble.difference(writer):
            writer.reporter.say(f"Not simulating {ensemble.name}: yours has other parameters ({difference}).")
        else:
            simulate(writer, ensemble)
    return report
