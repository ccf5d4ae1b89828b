"""What the studies share: settings, seeds, chains of a model, and the report."""
