"""Linear algebra on four problems at once, and banded matrices."""
