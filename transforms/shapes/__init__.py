"""The shape of an STF, apart from its size and its duration.

`outline` gives an STF's own time scale, ends and noise. `similarity`, `stacking` and `growth` compare shapes.
"""
