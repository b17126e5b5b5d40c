"""Choosing STFs, as the Catalog and Compare pages do.

`controls` shows the sidebar, which gives `filters`; `area` is the one drawn on the map. `selected` finds the
rows that pass, with the SQL and the Python that do the same, and `download` packs them.
"""
