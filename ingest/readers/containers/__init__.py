"""Readers of binary files of tables or arrays. Their columns and units follow the same rules as text."""
