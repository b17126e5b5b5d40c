"""Queries and files from people who must not change or exhaust the machine, such as the explorer's visitors.

Each runs in a `process` of its own, with limits on its time and memory. `reading` reads a file there.

For SQL, DuckDB's settings alone are not enough: COPY can overwrite Parquet in an allowed folder, some table
functions write files, and some expressions ignore both `interrupt()` and `memory_limit`. So `parent` sends a
`request` to `child`, which checks the statement's parse tree (`grammar`) and runs it with locked settings.
"""
