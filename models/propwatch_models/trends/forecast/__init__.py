"""The fitted ship's possible futures, with work and without."""
