"""The phrases that mark each step of an FOMC meeting's agenda."""

import re


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.IGNORECASE)


# Until mid-1997 a staff briefing is only a pointer to an appendix.
APPENDED_STATEMENT = _any_of(r"\[Statements?\b", r"\bAppendix\.?\]")
HANDOUT = _any_of(r"\bMaterials? for (?:the )?(?:FOMC )?(?:Staff )?(?:Briefing|Presentation)")
OUTLOOK_BRIEFING = _any_of(
    r"(?:Briefing|Presentation) on (?:the )?(?:[\w.]+ ){0,3}(?:Outlook|Situation)"
)
POLICY_BRIEFING = _any_of(r"on (?:the )?Monetary Policy Alternatives")
OUTLOOK_TERMS = _any_of(
    r"\b(?:forecast|projection|G[DN]P|Greenbook|Tealbook|outlook|spending|growth|exports|imports"
    r"|employment|payroll|consumption|production|sales)"
)
DISTRICT = _any_of(
    r"\b(?:District|our region|regional econom|contacts|(?:our|my) directors|anecdot|New England"
    r"|our (?:area|part of the country))"
)
OUTLOOK_ITEM = _any_of(r"economic (?:and financial )?situation", "chart show", "staff report")
OWN_DISTRICT = re.compile(r"\b(?:[Oo]ur|[Tt]he(?: [A-Z]\w+){0,2}) District\b")
CALL_ON_PRESIDENT = re.compile(r"President \w+\.$")
DATA_UPDATE = _any_of(
    r"\b(?:data|statistics|numbers|release[sd]?|report)\b.{0,40}(?:this morning|overnight)",
    r"(?:this morning|overnight|update|up to date).{0,40}\b(?:data|statistics|numbers|release|GDP)",
)
GO_ROUND = _any_of(r"\bgo-? ?a?round", r"\beconomic round")
TURN_TO_POLICY = _any_of(
    r"\b(?:turn|move|get|come|go)\w* (?:on |now )?to (?:the |our )?(?:[\w-]+ ){0,2}"
    r"(?:policy|directive|short[- ]run|specifications)",
    r"\balternative \W?[A-D]\b",
)
MOTION = _any_of(
    r"\bwithout objection",
    r"\bratif",
    r"\bapproved\.",
    r"^so moved?\b",
    r"\bmove (?:it|approval)\b",
)
ROLL_CALL = re.compile(r"\bYes(?: (?:[A-Z]\w+ ){0,4}(?:Yes|No)\b){2}")
DIRECTIVE = _any_of(
    r"implementation of policy",
    r"immediate future",
    r"reserve (?:positions|restraint)",
)
VOTE_ON_STATEMENT = _any_of(r"\balternative [A-D]\b", r"vote.{0,100}\b(?:statement|directive)")
RANGES = _any_of(r"\branges\b", r"\bM3\b", r"\balternative (?:I+|IV)\b", r"\bdebt range")
STANCE = _any_of(r"symmetr", r"\balternative \W?[A-D]\b", r"\W[A-D]\"", r"your recommendation")
