"""The tutorial notebook runs, from a name to a stacked figure."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[1] / "docs" / "tutorial.ipynb"


def test_the_notebook_goes_from_a_name_to_a_stack(real_db, tmp_path, monkeypatch):
    monkeypatch.setenv("STFDB_WAREHOUSE", str(real_db.path))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    for folder in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(folder, str(tmp_path))
    notebook = NotebookClient(nbformat.read(NOTEBOOK, as_version=4), timeout=600).execute()
    shown = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in shown if output.output_type == "stream"] == []
    texts = [output.data["text/plain"] for output in shown if output.output_type == "execute_result"]
    assert "Tohoku" in texts[1]
    assert texts[-1].startswith("<Stack of")
    assert max(map(len, texts)) < 3000
    assert sum("image/png" in output.data for output in shown) == 2
