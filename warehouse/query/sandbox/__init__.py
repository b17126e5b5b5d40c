"""Read-only SQL for people who must not change or exhaust the machine, such as the explorer's visitors.

DuckDB's settings alone do not give that: COPY can overwrite Parquet in an allowed folder, some table
functions write files, and some expressions ignore both `interrupt()` and `memory_limit`. So a statement is
checked on its parse tree (`grammar`), and runs with locked settings in a process of its own (`child`), which
has a memory cap, may write no file, and is killed at the time limit (`parent`).
"""
