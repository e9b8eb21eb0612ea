"""Turns results into alerts, records which were raised, and delivers them."""
