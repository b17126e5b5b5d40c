"""Readers of files that hold moment rate against time."""
