"""What is derived from STFs and runs.

`product` says what a product is, and `registry` lists them. Each other module turns a chunk of STFs
into the rows of a few tables, by calling `stfdb.transforms`.
"""
