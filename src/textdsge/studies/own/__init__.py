"""A user's own observables, documents and series, and the project that `init` writes."""
