"""`python -m stfdb.cli.retrain` trains the calibrated early warning and saves its coefficients."""

import sys

from stfdb.transforms import ParameterError
from stfdb.transforms.early_warning.calibrated import Calibration, train

from ..api import Warehouse
from ..derived.calibration import CALIBRATION_FILE
from ..derived.product import curves_of
from ..errors import WarehouseError


def train_on(db: Warehouse) -> Calibration:
    """The calibration that the warehouse's average SCARDEC STFs give."""
    stfs = db.sql("SELECT n_samples, year(origin_time) FROM stfs WHERE catalog = 'scardec' ORDER BY stf_id")
    samples = db.sql("FROM stf_samples WHERE catalog = 'scardec' ORDER BY stf_id, time_s")
    return train(curves_of(stfs.to_arrow(), samples.to_arrow()), stfs.to_series(1).to_numpy())


if __name__ == "__main__":
    try:
        CALIBRATION_FILE.write_text(train_on(Warehouse()).to_json(), encoding="utf-8")
    except (WarehouseError, ParameterError) as error:
        sys.exit(f"Error: {error} Training needs the catalog scardec.")
    print(f"Wrote {CALIBRATION_FILE}. `make all` brings the stored estimates up to date.", file=sys.stderr)
