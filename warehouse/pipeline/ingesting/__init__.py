"""From files to stored STFs and event metadata.

`reading` takes `inputs`, a user's or those from `downloads`, and hands their records to the `loader`, which
decides what is new, changed or refused. `trail` remembers which files hold each STF, and `upgrade` follows it
to read again what an older version stored.
"""
