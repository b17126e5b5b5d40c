"""A warehouse on disk: query it, and change it. Writing code is imported when it is first used."""

import json
import os
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Unpack

from .errors import NotFoundError, WarehouseError
from .names import PathLike, not_found
from .progress import Reporter
from .query import views
from .query.database import Database
from .store import snapshot
from .store.locks import Pin
from .store.manifest import fingerprint, read_manifest

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from stfdb.ingest.reading import ReadKeywords
    from stfdb.ingest.records import StfRecord
    from stfdb.solver import PlaneRupture, Rupture, Sampling
    from stfdb.transforms import Method

    from .export.stf_files import ExportFormat
    from .pipeline.writer import Writer
    from .query.curves import Batch
    from .reports import IngestReport, Problem
    from .sandbox.parent import GuardedResult
    from .schema.conventions import Convention


class Warehouse(Database):
    """The warehouse in a folder: `path`, else `$STFDB_WAREHOUSE`, else `./data`. The first write creates it.

    Writes use `jobs` threads (all cores by default) or the Dask cluster at `scheduler`.
    """

    def __init__(
        self,
        path: PathLike | None = None,
        *,
        jobs: int | None = None,
        scheduler: str | None = None,
        reporter: Reporter | None = None,
    ) -> None:
        if jobs is not None and jobs < 1:
            raise WarehouseError(f"jobs must be at least 1, not {jobs}.")
        self.path = Path(path or os.environ.get("STFDB_WAREHOUSE") or "data").expanduser().resolve()
        self._jobs, self._scheduler, self._reporter = jobs, scheduler, reporter or Reporter()

    def __repr__(self) -> str:
        try:
            manifest = read_manifest(self.path)
        except WarehouseError:
            return f"Warehouse({str(self.path)!r})"
        stfs, runs = (sum(part.rows for part in manifest.of(table)) for table in ("stfs", "simulations"))
        catalogs = ", ".join(sorted({part.group for part in manifest.of("stfs")})) or "no catalog"
        return f"<Warehouse {str(self.path)!r}: {stfs:,} STFs ({catalogs}), {runs:,} runs>"

    @property
    def state(self) -> str:
        """A token that changes whenever the rows do, for caches of query results."""
        return fingerprint([part.sha256 for part in read_manifest(self.path).parts])

    def sql_guarded(self, query: str, max_rows: int = 10_000, timeout_s: float = 20.0) -> "GuardedResult":
        """The first rows of someone else's query: one SELECT, in a process with limited time and memory."""
        from .sandbox.parent import first_rows

        return first_rows(self.path, query, max_rows, timeout_s)

    def download_guarded(self, query: str, to: Literal["csv", "parquet"], timeout_s: float = 120.0) -> bytes:
        """The whole result of such a query, as the contents of a file."""
        from .sandbox.parent import whole_file

        return whole_file(self.path, query, to, timeout_s)

    def check(self) -> list["Problem"]:
        """Verify files, keys and physical sanity. A sound warehouse has no problems."""
        from .pipeline.check import check

        return check(self.path)

    def method(self, name: str) -> "Method":
        """The parameters of a stored method.

        >>> db.method("gaussian").threshold
        0.1
        """
        from stfdb.transforms import Method

        methods = read_manifest(self.path).settings.methods
        if name not in methods:
            raise not_found("method", name, methods)
        return Method(**methods[name])

    def rupture(
        self, simulation_id: str, keep_slip_rate: "bool | Sampling" = True
    ) -> "Rupture | PlaneRupture":
        """A stored run, simulated again for its slip-rate field, which is too large to store."""
        from stfdb.solver import Scenario, run_scenario

        runs = "SELECT ensemble, seed, parameters_json FROM simulations JOIN ensembles USING (ensemble)"
        found = self.sql(f"{runs} WHERE simulation_id = ?", [simulation_id]).rows()
        if not found:
            raise NotFoundError(f"There is no run {simulation_id!r}. The view `simulations` lists them.")
        ensemble, seed, parameters = found[0]
        nodes = "SELECT prestress_pa FROM stored.given_prestress WHERE ensemble = ? ORDER BY node_index"
        scenario, stresses = (
            Scenario.of(**json.loads(parameters)),
            self.sql(nodes, [ensemble])["prestress_pa"],
        )
        given = stresses.to_numpy().reshape(scenario.shape) if len(stresses) else None
        return run_scenario(scenario, seed, prestress_pa=given, keep_slip_rate=keep_slip_rate)

    def export(
        self, stf_id: str, to: "ExportFormat", folder: PathLike = ".", method: str = "gaussian"
    ) -> list[Path]:
        """Write an STF and its subevents in another tool's format, and return the files' paths.

        `to` is "scardec", "sac", "quakeml", "csv" or "cmtsolution". Raises a ValueError that names what the
        format needs and the STF lacks. Warns if the subevents written are none, or out of the method's range.

        >>> [path.name for path in db.export("scardec:19930101_000000", "sac")]
        ['scardec-19930101_000000.sac']
        """
        from .export.stf_files import WITH_SUBEVENTS, export_stf

        stf_id = self.resolve(stf_id)
        query = "FROM all_subevents WHERE stf_id = ? AND method = ? ORDER BY subevent_index"
        subevents = self.sql(query, [stf_id, self.method(method).name]).to_dicts()
        paths = export_stf(self.stf(stf_id), subevents, to, Path(folder))
        doubts = """
            SELECT caveat FROM decompositions
            WHERE stf_id = ? AND method = ? AND caveat IS NOT NULL AND (NOT is_in_range OR n_subevents = 0)
        """
        if to in WITH_SUBEVENTS:
            for caveat in self.sql(doubts, [stf_id, method])["caveat"]:
                hint = "" if method == "gaussian_scaled" else " Try --method gaussian_scaled."
                warnings.warn(
                    f"Do not rely on the {method} subevents of {stf_id}. {caveat}{hint}", stacklevel=2
                )
        return paths

    def build(
        self,
        paths: Iterable[PathLike] = (),
        *,
        offline: bool = False,
        ensembles: Literal["default", "paper", "none"] = "default",
        forget_lost: bool = False,
    ) -> "IngestReport":
        """Download, ingest (`paths` too), simulate, derive and check, redoing only what is out of date.

        Damaged files are repaired. If one held rows that cannot be had again, nothing changes unless
        `forget_lost` is set.
        """
        from .pipeline.build import build
        from .pipeline.check import check_if_changed
        from .pipeline.ingesting.inputs import inputs_of
        from .pipeline.simulating.ensembles import standard_ensembles

        given, wanted = inputs_of(paths), standard_ensembles(ensembles)
        with self._writer() as writer:
            report = build(writer, given, wanted, offline=offline, forget_lost=forget_lost)
        if problems := check_if_changed(self.path):
            listed = "\n".join(f"{problem.place}: {problem.fault}" for problem in problems)
            raise WarehouseError(f"The warehouse was built, but fails its check:\n{listed}")
        return report

    def ingest(
        self,
        sources: "PathLike | StfRecord | Iterable[PathLike | StfRecord]",
        *,
        replace: bool = False,
        **options: Unpack["ReadKeywords"],
    ) -> "IngestReport":
        """Load files, folders, archives or records, and derive everything for them.

        An unreadable file is listed in the report and in `rejected_files`. So is one whose id belongs to a
        different file, unless `replace` is set. `options` are those of `stfdb.read`.

        >>> mine = stfdb.Warehouse("my_data")
        >>> mine.ingest(stfdb.from_arrays([0, 2, 4], [0, 1e18, 0], name="triangle")).n_read
        1
        >>> mine.sql("SELECT stf_id FROM stfs").item()
        'user:triangle'
        """
        from .pipeline.ingesting.downloads import take_regimes
        from .pipeline.ingesting.inputs import inputs_of
        from .pipeline.ingesting.reading import load

        inputs = inputs_of(sources, replace, **options)
        take_regimes(self._reporter, inputs)
        with self._writer() as writer:
            return load(writer, inputs)

    def fetch_scardec(self, release: Literal["latest", "2020"] = "latest") -> "IngestReport":
        """Download a release of SCARDEC and put it in place of the one held."""
        from .pipeline.ingesting.downloads import download_scardec
        from .pipeline.ingesting.inputs import Input
        from .pipeline.ingesting.reading import load

        archive = download_scardec(self._reporter, release)
        with self._writer() as writer:
            return load(writer, [Input(archive)])

    def fetch_usgs(
        self, *, event: str | None = None, since: date | None = None, version: int | None = None
    ) -> "IngestReport":
        """Download the USGS finite-fault models that are new or have changed, and ingest them.

        `version` is the time stamp of one version of the `event`'s model, which may have been superseded.
        It goes into the catalog `usgs_superseded`.
        """
        from .pipeline.ingesting.downloads import (
            cached_models,
            download_usgs,
            downloaded_models,
            drop_withdrawn,
        )
        from .pipeline.ingesting.reading import load

        report = download_usgs(self._reporter, downloaded_models(self), event, since, version)
        with self._writer() as writer:
            return report + drop_withdrawn(writer) + load(writer, cached_models())

    def fetch_danre2019(self) -> "IngestReport":
        """Download and ingest the USGS STFs of Danré et al. (2019): `usgs_2019`, and their model of Palu."""
        from .pipeline.ingesting.downloads import download_danre2019
        from .pipeline.ingesting.reading import load

        inputs = download_danre2019(self._reporter)
        with self._writer() as writer:
            return load(writer, inputs)

    def fetch_regimes(self) -> Path:
        """Download the polygons of tectonic regimes, derive each `setting`, and return their folder."""
        from .pipeline.ingesting.downloads import download_regimes

        folder = download_regimes(self._reporter)
        with self._writer():  # its commit derives what the polygons allow
            return folder

    def add_method(self, method: "Method") -> None:
        """Decompose every STF and run, and all that come later, with a named set of parameters."""
        from .pipeline.definitions import add_method

        with self._writer(must_exist=True) as writer:
            add_method(writer, method)

    def add_convention(self, convention: "Convention") -> None:
        """List stress drops under another convention too."""
        from .pipeline.definitions import add_convention

        with self._writer(must_exist=True) as writer:
            add_convention(writer, convention)

    def simulate(
        self,
        preset: str = "self_affine",
        *,
        ensemble: str | None = None,
        runs: int = 1,
        seed: int = 0,
        prestress_pa: "ArrayLike | None" = None,
        **parameters: Any,
    ) -> str:
        """Run the seeds `seed`, `seed + 1`, ... that are not yet stored, and return the ensemble's name.

        `parameters` are fields of `stfdb.solver.Scenario`, or in three dimensions of `PlaneScenario`.
        `prestress_pa` replaces the preset's prestress. With rows down dip and columns along strike it gives a
        3-D run, whose STF goes into `stfs` in a catalog named after the ensemble.
        """
        from stfdb.transforms.wording import counted

        from .pipeline.simulating.ensembles import Ensemble, simulate

        wanted = Ensemble.of(ensemble, preset, range(seed, seed + runs), prestress_pa, parameters)
        with self._writer() as writer:
            n_new = simulate(writer, wanted)
        self._reporter.say(f"Ensemble {wanted.name}: {counted(n_new, 'run')} added.")
        return wanted.name

    def synthesize(self, events: int, seed: int = 0, **parameters: Any) -> None:
        """Make the catalog `synthetic`, in place of any before it. `parameters` are `SyntheticModel`'s."""
        from stfdb.transforms.validation.synthetic import SyntheticModel

        from .pipeline.simulating.synthetic import store_synthetic

        model = SyntheticModel(**parameters)
        with self._writer() as writer:
            store_synthetic(writer, events, seed, model)

    def remove(
        self,
        *,
        catalog: str | None = None,
        ensemble: str | None = None,
        method: str | None = None,
        convention: str | None = None,
        product: str | None = None,
    ) -> None:
        """Drop what is named, with all that was derived from it. A `product` is an extension's view."""
        from .pipeline import definitions

        removals = [
            (definitions.remove_catalog, catalog),
            (definitions.remove_ensemble, ensemble),
            (definitions.remove_method, method),
            (definitions.remove_convention, convention),
            (definitions.remove_product, product),
        ]
        if all(name is None for _, name in removals):
            raise WarehouseError(
                "Name what to remove: a --catalog, --ensemble, --method, --convention or --product."
            )
        with self._writer(must_exist=True) as writer:
            for remove, name in removals:
                if name is not None:
                    remove(writer, name)

    @contextmanager
    def _snapshot(self) -> Iterator[views.TableSource]:
        with closing(Pin(self.path)):
            yield snapshot.table_source(read_manifest(self.path), lambda part: self.path / part.path)

    @contextmanager
    def _batches(self, catalogs: Collection[str]) -> Iterator[list["Batch"]]:
        from .query.curves import scan_batches

        with closing(Pin(self.path)):
            yield scan_batches(self.path, read_manifest(self.path), catalogs)

    def _writer(self, *, must_exist: bool = False) -> AbstractContextManager["Writer"]:
        from .pipeline.writer import open_writer

        if must_exist:
            read_manifest(self.path)
        return open_writer(self.path, self._reporter, self._jobs, self._scheduler)


def open(path: PathLike | None = None, *, jobs: int | None = None, scheduler: str | None = None) -> Warehouse:
    """The warehouse in `path`, else `$STFDB_WAREHOUSE`, else `./data`. Raises NoWarehouseError if none.

    >>> stfdb.open(db.path).sql("SELECT count(*) FROM events").item()
    100
    """
    warehouse = Warehouse(path, jobs=jobs, scheduler=scheduler)
    read_manifest(warehouse.path)
    return warehouse
