"""Pyright looks for the rest of `stfdb` in this folder only if it is a regular package too."""
