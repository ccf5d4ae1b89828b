"""The data-rich DSGE model of Kryshko (2011): a model with money, on a panel of 89 series."""
