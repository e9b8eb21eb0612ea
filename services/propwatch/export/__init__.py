"""Writes what a running propwatch has stored as a fleet folder."""
