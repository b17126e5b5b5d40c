"""Asking questions: the SQL files as views, results as frames, searches, and guarded queries."""
