"""The Catalog page: a map and a table of the earthquakes that pass the filters."""
