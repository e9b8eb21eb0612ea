"""."""

SENTENCES: dict[str, str] = {}
TERMS: dict[str, dict[str, str]] = {}
