"""Measurement equations for series beyond the observables, and their priors."""
