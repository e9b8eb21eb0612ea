"""What to do, and when. `rules` is the table of advice; docs/plan.md explains it."""
