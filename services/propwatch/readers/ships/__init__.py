"""Whose rows they are. Another ship's are never pooled with a ship's own."""
