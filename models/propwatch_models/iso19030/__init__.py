"""The performance indicators of ISO 19030."""
