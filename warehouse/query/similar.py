"""Search the stored STFs by shape."""

import polars as pl

from stfdb.transforms import Stf, StfBatch
from stfdb.transforms.shapes.similarity import shapes

from ..errors import WarehouseError
from ..names import not_found
from .search import Sql

# Each earthquake is listed once, by its nearest STF, and never the one that is asked about.
_NEAREST = """
    SELECT
        stf_id,
        list_distance(shape, $shape::DOUBLE[]) AS shape_distance,
        origin_time, region, mw, depth_km, mechanism, duration_s, n_subevents
    FROM stf_shapes
    JOIN stfs USING (stf_id, catalog)
    WHERE coalesce(catalog = $catalog, event_id IS NOT NULL)
        AND coalesce(event_id, stf_id) NOT IN (
            SELECT coalesce(event_id, stf_id) FROM stfs WHERE stf_id = $own
        )
    QUALIFY row_number() OVER (PARTITION BY coalesce(event_id, stf_id) ORDER BY shape_distance, stf_id) = 1
    ORDER BY shape_distance, stf_id
    LIMIT $n
"""


def nearest(sql: Sql, curve: Stf, own: str | None, n: int, catalog: str | None) -> pl.DataFrame:
    """The STFs nearest in shape: of `catalog`, or else of observed earthquakes.

    `own` is the curve's id. A synthetic or simulated STF is compared with its own catalog by default.
    """
    if n < 1:
        raise WarehouseError(f"The number of STFs must be at least 1, not {n}.")
    if catalog is not None and catalog not in (known := sql("FROM catalogs", {})["catalog"].to_list()):
        raise not_found("catalog", catalog, known)
    if own and catalog is None:
        unreal = sql("SELECT catalog FROM stored.stfs WHERE stf_id = $own AND event_id IS NULL", {"own": own})
        catalog = next(iter(unreal["catalog"]), None)
    shape = shapes(StfBatch.of([curve]))[0].tolist()
    return sql(_NEAREST, {"shape": shape, "catalog": catalog, "own": own, "n": n})
