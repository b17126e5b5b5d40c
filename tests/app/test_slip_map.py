"""A fault that was rolled up from a flat grid of cells unrolls into that grid."""

import numpy as np
import polars as pl
import pytest

from stfdb.app.pages.earthquake import slip_map
from stfdb.app.pages.earthquake.unfolding import unfolded
from tests.app.pages import charts, visit

LENGTH_KM, WIDTH_KM = 4.0, 2.0


def fault(strikes, dips, corner=(0, 0, 5)):
    """Cells in columns with these strikes and rows with these dips, and their places on the flat grid."""
    cells, top = [], np.array(corner, float)
    for column, strike in enumerate(np.radians(strikes)):
        along = LENGTH_KM * np.array([np.sin(strike), np.cos(strike), 0])
        edge = top + along / 2
        for row, dip in enumerate(np.radians(dips)):
            down = WIDTH_KM * np.array(
                [np.cos(strike) * np.cos(dip), -np.sin(strike) * np.cos(dip), np.sin(dip)]
            )
            flat = (column + 0.5) * LENGTH_KM, (row + 0.5) * WIDTH_KM
            cells.append((*(edge + down / 2), strikes[column], dips[row], *flat))
            edge = edge + down
        top = top + along
    names = ["east", "north", "depth_km", "strike_deg", "dip_deg", "along", "down"]
    frame = pl.DataFrame(cells, dict.fromkeys(names, pl.Float64), orient="row")
    return frame.with_columns(length_km=LENGTH_KM, width_km=WIDTH_KM).sample(fraction=1, shuffle=True, seed=0)


@pytest.mark.parametrize(
    ("strikes", "dips"),
    [
        pytest.param([30], [60], id="one cell"),
        pytest.param([30] * 3, [60] * 2, id="a plane"),
        pytest.param([30] * 3, [10, 20, 35, 60], id="listric"),
        pytest.param(np.linspace(300, 500, 70) % 360, [90] * 5, id="curved by 200 degrees through north"),
    ],
)
def test_a_fault_unrolls_into_its_own_grid(strikes, dips):
    cells = fault(strikes, dips)
    assert np.transpose(unfolded(cells)) == pytest.approx(cells.select("along", "down").to_numpy())


def test_rows_whose_strikes_differ_by_a_rounding_stay_one_above_another():
    cells = fault([26] * 8, [30] * 5)
    cells = cells.with_columns(strike_deg=26 + 0.1 * (pl.col("down") > 4))
    turned_km = 8 * LENGTH_KM * np.radians(0.1)  # how far that rounding moves the end of a row
    flat = cells.select("along", "down").to_numpy()
    assert np.transpose(unfolded(cells)) == pytest.approx(flat, abs=turned_km)


def test_a_branch_and_a_distant_fault_lie_beside_the_main_one_without_overlap():
    parts = [
        fault([0] * 6, [90] * 3),
        fault([25] * 3, [90] * 3, (0, 12, 5)),
        fault([180] * 2, [70] * 3, (9, 60, 5)),
    ]
    along, down = unfolded(pl.concat(parts))
    assert along[:18] == pytest.approx(parts[0]["along"].to_numpy())
    assert along[18:27] == pytest.approx(24 + LENGTH_KM / 2 + parts[1]["along"].to_numpy())
    assert along[27:] == pytest.approx(
        38 + LENGTH_KM / 2 + 8 - parts[2]["along"].to_numpy()
    )  # seen from behind
    assert down == pytest.approx(pl.concat(parts)["down"].to_numpy())


def test_merging_cells_keeps_the_area_and_the_potency(monkeypatch):
    monkeypatch.setattr(slip_map, "_MAX_CELLS", 10)
    cells = fault([30] * 7, [60] * 5).with_columns(
        slip_m=pl.col("along") * pl.col("down"), rupture_time_s=0.0
    )
    blocks, area = slip_map._coarser(cells), pl.col("length_km") * pl.col("width_km")
    sums = [
        each.select(area.sum(), potency=(area * pl.col("slip_m")).sum()).row(0) for each in (cells, blocks)
    ]
    assert len(blocks) == 12
    assert sums[0] == pytest.approx(sums[1])


def test_every_real_slip_model_is_drawn(real_db, monkeypatch):
    drawn = {}
    monkeypatch.setattr("stfdb.app.charts.draw", lambda key, traces, *_, **__: drawn.update({key: traces}))
    models = real_db.sql("FROM subfaults QUALIFY max(slip_m) OVER (PARTITION BY stf_id) > 0")
    assert models["stf_id"].n_unique() > 10
    for subfaults in models.partition_by("stf_id"):
        slip_map.show(subfaults)
        centres = drawn.pop("slip_above")[-1]
        assert centres["marker"]["cmax"] == subfaults["slip_m"].max()
        assert np.isfinite([centres["x"], centres["y"]]).all()


def test_an_earthquakes_page_borrows_the_slip_model_of_another_of_its_stfs(real_db, monkeypatch):
    monkeypatch.setenv("STFDB_WAREHOUSE", str(real_db.path))
    query = """
        SELECT preferred_stf_id, max(slip_m)
        FROM subfaults JOIN stfs USING (stf_id) JOIN events USING (event_id)
        GROUP BY 1 HAVING count(DISTINCT stf_id) = 1 AND any_value(stf_id) <> preferred_stf_id ORDER BY 1
    """
    stf_id, peak_m = real_db.sql(query).row(0)
    centres = charts(visit("earthquake", stf=stf_id, tab="Source"))["slip_on_fault"]["data"][-1]
    assert centres["marker"]["cmax"] == peak_m
