"""The script that Streamlit runs for each view of a page."""

from stfdb.app.runtime.shell import run

if __name__ == "__main__":
    run()
