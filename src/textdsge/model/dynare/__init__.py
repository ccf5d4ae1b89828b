"""Read Dynare's language into a definition of the model."""
