"""Finds drifting, stepping and frozen sensors."""
