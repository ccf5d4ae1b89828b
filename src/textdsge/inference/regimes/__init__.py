"""Models whose sample has breaks."""
