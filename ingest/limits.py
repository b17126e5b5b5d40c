"""The most that is read from one input. Each limit lies far above any real file."""

MAX_SAMPLES = 2_000_000  # of one STF, and the rows of one table
MAX_CELLS = 20_000_000  # of a table that is read cell by cell, and of the arrays in one container
MAX_SUBFAULTS = 1_000_000  # of one finite-fault model
MAX_FILE_BYTES = 256 * 2**20  # of one file, unpacked
MAX_UNPACKED_BYTES = 2 * 2**30  # of one archive, with the archives inside it
MAX_MEMBERS = 200_000  # of one archive, with the archives inside it
MAX_NESTING = 4  # archives within archives; a compressed tar counts once
MAX_LINE_CHARACTERS = 100_000  # of one line of a table
