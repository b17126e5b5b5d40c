"""Asking questions of stored rows, or of one STF in memory.

`database` is what users call. `views` turns the SQL files into views, `search` finds earthquakes, and
`curves` reads samples without SQL.
"""
