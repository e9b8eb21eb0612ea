"""Records a release: python -m tests.release.record NAME."""
