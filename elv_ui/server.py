"""Streamlit's own command, after the slow start-up work that the first visitor would otherwise wait for."""

import importlib

from streamlit.web import cli

from elv_ui.shell.session import job_queue

_SLOW_TO_IMPORT = ("pandas", "elv_core.exports.plan.all_files", "elv_core.exports.map.folium_map")

if __name__ == "__main__":
    job_queue()
    for module in _SLOW_TO_IMPORT:
        importlib.import_module(module)
    cli.main(prog_name="streamlit")
