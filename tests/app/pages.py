"""The explorer's pages without a browser, through Streamlit's AppTest."""

import base64
import html
import io
import json
import re
from pathlib import Path

import numpy as np
import plotly.graph_objects as go
import polars as pl
import pyarrow as pa
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

import stfdb.app

MARKUP = "<img src=x onerror=alert(1)> **bold** [link](http://127.0.0.1:9) :red[x] $a$"


def visit(page, **parameters):
    """A new session's view of a page, with these parameters in its address."""
    app = AppTest.from_file(str(Path(stfdb.app.__file__).with_name("main.py")), default_timeout=300)
    app._page_hash = calc_hash(page)  # AppTest.switch_page knows only pages that are files
    app.query_params.update(parameters)
    return rerun(app)


def rerun(app_or_widget):
    app = app_or_widget.run()
    assert not app.exception, "\n".join([app.exception[0].message, *app.exception[0].stack_trace])
    return app


def words(app):
    """What the page says in headings, notes, errors and hints."""
    blocks = [
        block.proto.body for block in app.get("html") if not re.search("<style>|<script>", block.proto.body)
    ]
    said = [html.unescape(re.sub(r"<[^>]*>", "\n", block)) for block in blocks]
    return "\n".join([*said, *(hint.value for hint in app.info)])


def metrics(app):
    return {metric.label: metric.value for metric in app.metric}


def table(app, index=0):
    return pl.DataFrame(pa.ipc.open_stream(app.dataframe[index].proto.arrow_data.data).read_all())


def charts(app):
    """Each chart's figure by its key, with the arrays decoded."""
    figures = {
        chart.proto.id.rpartition("-")[2]: json.loads(chart.proto.spec, object_hook=_decoded)
        for chart in app.get("plotly_chart")
    }
    for figure in figures.values():
        go.Figure(figure)  # raises on any property that Plotly does not know
    return figures


def traces(app, key):
    """A chart's traces that have a name, by it."""
    return {trace["name"]: trace for trace in charts(app)[key]["data"] if trace.get("name")}


def downloaded(app, label, monkeypatch):
    """What a download button gives. AppTest cannot click one, so the page is drawn again for its data."""
    offers = {}
    monkeypatch.setattr(
        "streamlit.download_button", lambda label, data, *_, **__: offers.update({label: data})
    )
    rerun(app)
    data = offers[label]()
    return io.BytesIO(data.encode() if isinstance(data, str) else data)


def script_result(code, name):
    """A variable of a script that a page prints."""
    variables = {}
    exec(code, variables)
    return variables[name]


def _decoded(value):
    return np.frombuffer(base64.b64decode(value["bdata"]), value["dtype"]) if "bdata" in value else value
