"""Downloads, and the cache that holds them.

`download` is HTTP with limits and retries, and `cache` lets files appear whole or not at all. `pinned` gets
files whose checksums are known, some of them through the user's package index (`index`, `index_settings`).
`scardec` and `usgs` follow the two services whose contents change.
"""
