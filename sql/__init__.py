"""The SQL of the warehouse, one statement to a file.

`views/` and `macros/` are public, and `examples/` shows their use. `checks/` gives the rows that break a
rule, `claims/` the papers' numbers, `helpers/` private macros, and `lists/` small tables of facts.
"""
