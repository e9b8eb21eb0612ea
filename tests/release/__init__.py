"""What each release stored and offered, held against the code of today."""
