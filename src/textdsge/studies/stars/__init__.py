"""The macroeconomic stars: an unobserved-components model with survey links."""
