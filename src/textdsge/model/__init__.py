"""From a Dynare .mod file to a compiled model with priors."""
