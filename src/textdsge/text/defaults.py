"""The defaults of the config and of `fit_topics`. Rule files import this, so it stays light."""

MAX_TOPICS = 500
FITS = 3
WARM_SWEEPS, PASSES = 300, 2
MIN_COUNT = 15
_FORMS_OF_ADDRESS = ("mr", "ms", "madam", "chair", "chairman", "thank")
_FILLERS = ("also", "get", "go", "just", "like", "now", "one", "say", "see", "think", "well")
GENERIC_WORDS = _FORMS_OF_ADDRESS + _FILLERS
ENGLISH = "english"
# Those for which there are both a Snowball stemmer and a list of stopwords.
LANGUAGES = (
    *(ENGLISH, "arabic", "catalan", "czech", "danish", "dutch", "finnish", "french", "german"),
    *("greek", "hungarian", "indonesian", "italian", "norwegian", "persian", "polish"),
    *("portuguese", "romanian", "russian", "spanish", "swedish", "turkish"),
)


def known_language(name: object) -> str:
    if (language := str(name).strip().lower()) not in LANGUAGES:
        raise ValueError(f"got {str(name)[:40]!r}. Give one of: {', '.join(LANGUAGES)}.")
    return language
