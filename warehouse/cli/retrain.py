"""`python -m stfdb.cli.retrain` trains the early-warning estimators and saves their coefficients."""

import sys

from stfdb.transforms import ParameterError
from stfdb.transforms.early_warning.calibrated import ESTIMATORS, Calibration, train

from ..api import Warehouse
from ..derived.calibration import CALIBRATION_FOLDER
from ..derived.product import curves_of
from ..errors import WarehouseError


def train_on(db: Warehouse) -> dict[str, Calibration]:
    """Each estimator's calibration from the warehouse's average SCARDEC STFs."""
    stfs = db.sql("SELECT n_samples, year(origin_time) FROM stfs WHERE catalog = 'scardec' ORDER BY stf_id")
    samples = db.sql("FROM stf_samples WHERE catalog = 'scardec' ORDER BY stf_id, time_s")
    curves, years = curves_of(stfs.to_arrow(), samples.to_arrow()), stfs.to_series(1).to_numpy()
    return {estimator: train(curves, years, estimator=estimator) for estimator in ESTIMATORS}


if __name__ == "__main__":
    try:
        for name, calibration in train_on(Warehouse()).items():
            (CALIBRATION_FOLDER / f"{name}.json").write_text(calibration.to_json(), encoding="utf-8")
    except (WarehouseError, ParameterError) as error:
        sys.exit(f"Error: {error} Training needs the catalog scardec.")
    print(f"Wrote {CALIBRATION_FOLDER}. `make all` brings the stored estimates up to date.", file=sys.stderr)
