"""Text to lower-case words, and the words that say nothing of a subject."""

import re
import unicodedata

from textdsge.text.defaults import ENGLISH

# Stands wherever a phrase cannot continue: at punctuation, a number or the end of a document.
BREAK = "."

_FUNCTION_WORDS = """
    a an the this that these those each any all both some few more most other such own same no
    i me my myself we us our ours ourselves you your yours yourself yourselves he him his himself
    she her hers herself it its itself they them their theirs themselves
    what which who whom when where why how here there then once again further
    am is are was were be been being have has had having do does did doing
    will would shall should can cannot could ought
    and but or nor if because as until while so than not only too very
    of at by for with about against between into through during before after above below
    to from up down in out on off over under
"""
STOPWORDS = frozenset(_FUNCTION_WORDS.split())

_APOSTROPHES = re.compile("[\u2018\u2019\u02bc`\u00b4]")
_MARKS = re.compile("[\u0300-\u036f\u00ad\u200b-\u200d\ufeff]")
_IRREGULAR = {"won't": "will not", "can't": "can not", "shan't": "shall not", "ain't": "is not"}
# Each ending stands for a function word or a possessive, so which one does not matter.
_CONTRACTION = re.compile(r"(?:n't|'(?:s|re|ve|ll|d|m))\b")
_ELIDING, _ELISION = ("catalan", "french", "italian"), re.compile(r"\b\w{1,7}'(?:hui\b)?")
_TOKEN = re.compile(r"[^\W\d_]+|[^\s-]")


def split_words(text: str, language: str = ENGLISH) -> list[str]:
    """Lower-case words. All else but hyphens becomes `BREAK`.

    English loses its accents and contractions. Other languages' stemmers need the accents.
    """
    if language != ENGLISH:
        composed = unicodedata.normalize("NFKC", _APOSTROPHES.sub("'", text)).lower()
        text = _MARKS.sub("", composed)
        text = _ELISION.sub(f" {BREAK} ", text) if language in _ELIDING else text
        return [token if len(token) > 1 else BREAK for token in _TOKEN.findall(text)]
    if not text.isascii():
        text = _MARKS.sub("", unicodedata.normalize("NFKD", _APOSTROPHES.sub("'", text)))
    text = text.lower()
    for contraction, words in _IRREGULAR.items():
        text = text.replace(contraction, words)
    tokens = _TOKEN.findall(_CONTRACTION.sub(f" {BREAK} ", text))
    return [token if len(token) > 1 else BREAK for token in tokens]
