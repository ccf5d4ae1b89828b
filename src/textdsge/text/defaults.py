"""The defaults of the config and of `fit_topics`. Rule files import this, so it stays light."""

MAX_TOPICS = 500
FITS = 3
WARM_SWEEPS, PASSES = 300, 2
MIN_COUNT = 15
_FORMS_OF_ADDRESS = ("mr", "ms", "madam", "chair", "chairman", "thank")
_FILLERS = ("also", "get", "go", "just", "like", "now", "one", "say", "see", "think", "well")
GENERIC_WORDS = _FORMS_OF_ADDRESS + _FILLERS
