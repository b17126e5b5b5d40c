"""Which STFs are of one earthquake, and what event metadata adds to their origins.

`matching` compares two descriptions of an earthquake, and `grouping` splits many into earthquakes.
`assignment` gives those their ids, and `completion` fills an STF's origin from the agencies' records.
"""
