"""Campbell, Ferroni, Fisher and Melosi (2023), "The Chicago Fed DSGE Model: Version 2"."""
