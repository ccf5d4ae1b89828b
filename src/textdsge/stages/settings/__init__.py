"""The blocks of the config that serve any model."""
