"""What surrounds every page: the menu, the style, errors, and watching for new data."""

import streamlit as st

import stfdb

from ..charts import text
from . import cache, routes
from .errors import InputError

_WATCH_S = 5
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">'
    '<path d="M1 28C7 28 7 4 12 4s4 15 7 15 2-6 5-6 2 15 7 15z" fill="#2B8CC8"/></svg>'
)
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding-left: 2.2rem; padding-right: 2.2rem; max-width: 1700px }
[data-testid="stHeaderActionElements"] { display: none }
h1, h2, h3 { padding: 0 !important }
[data-testid="stHeading"] [data-testid="stMarkdownContainer"] { margin-bottom: 0 }
.st-key-q textarea { font-family: "Source Code Pro", monospace; font-size: 0.9rem; white-space: pre }
.heading { font-size: 1.7rem; font-weight: 600; line-height: 1.25; margin: 0; overflow-wrap: anywhere }
.subheading { font-size: 1.1rem; font-weight: 600; margin: 0; overflow-wrap: anywhere }
.note { font-size: 0.9rem; opacity: 0.72; margin: 0; overflow-wrap: anywhere }
.note.caption { margin-top: -0.8rem }
.definitions { max-width: 62rem; margin: 0; padding: 0 !important }
.definitions dt { font-size: 0.9rem; font-weight: 600; margin-top: 0.6rem; overflow-wrap: anywhere }
.problem {
    background: rgba(213, 94, 0, 0.12); border-left: 3px solid #D55E00; border-radius: 0.4rem;
    padding: 0.7rem 1rem; white-space: pre-wrap; overflow-wrap: anywhere;
}
.caution {
    background: rgba(230, 161, 0, 0.14); border-left: 3px solid #E6A100; border-radius: 0.4rem;
    padding: 0.4rem 0.8rem; font-size: 0.9rem; overflow-wrap: anywhere;
}
.problem.code { font-family: "Source Code Pro", monospace; font-size: 0.85rem }
[data-testid="stElementContainer"]:has(.unseen) { display: none }
</style>"""
# The script mends three things in the browser:
# - Streamlit adds a history entry for every change of the address, of which one click makes up to three. With
#   one entry for each click or key press, the browser's Back button undoes one step.
# - Streamlit ignores a click on a chart while dragging draws a box or a lasso, so the click is passed on.
# - If Plotly finds no WebGL, the page is loaded again with charts that do without.
_SCRIPT = """<span class="unseen"></span><script>
if (!Object.hasOwn(history, "pushState")) {
    let isNewStep = false;
    for (const name of ["pointerdown", "keydown"]) addEventListener(name, () => { isNewStep = true }, true);
    addEventListener("popstate", () => { isNewStep = false }, true);
    history.pushState = (...entry) => {
        History.prototype[isNewStep ? "pushState" : "replaceState"].apply(history, entry);
        isNewStep = false;
    };
    addEventListener("pointerdown", event => {
        const chart = event.target.closest(".js-plotly-plot");
        if (!chart?.on || chart.passesClicks) return;
        chart.passesClicks = true;
        chart.on("plotly_click", click => {
            const points = click.points.map(({ customdata }) => ({ customdata }));  // the rest is not JSON
            if (/select|lasso/.test(chart.layout.dragmode)) chart.emit("plotly_selected", { points });
        });
    }, true);
    setInterval(() => {
        const address = new URL(location);
        if (document.querySelector(".no-webgl") && !address.searchParams.has("webgl")) {
            address.searchParams.set("webgl", "off");
            location.replace(address);
        }
    }, 1000);
}
</script>"""


def run() -> None:
    """Draw the page that the address names."""
    st.set_page_config(page_icon=_ICON, layout="wide")
    st.html(_STYLE)
    st.html(_SCRIPT, unsafe_allow_javascript=True)
    if st.query_params.get("webgl") == "off":
        st.session_state["lacks_webgl"] = True
    st.logo(_ICON)
    page = st.navigation([routes.page(name) for name in routes.PAGES], position="top")
    st.set_page_config(page_title=f"{page.title} · stfdb")
    st.session_state["shown_state"] = cache.state()
    try:
        page.run()
    except (stfdb.WarehouseError, InputError) as error:
        text.problem(str(error))
    _watch()


@st.fragment(run_every=_WATCH_S)
def _watch() -> None:
    if cache.state() != st.session_state["shown_state"]:
        st.rerun()
