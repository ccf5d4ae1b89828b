"""What a run can be asked for. The command line imports this, so it imports nothing."""

# Each is a folder of `studies`, with a `settings.py`, and a file of rules with the same name.
STUDIES = ("data_rich", "chicago_fed", "stars", "noisy_information")
TARGETS = (
    "corpus",
    "topics",
    "posterior",
    "forecast",
    "robustness",
    "selection",
    "real_time",
    "today",
    *STUDIES,
    "report",
)
