"""What a stage has to say on the page: headlines, claims with verdicts, and caveats.

Any stage may write such a file. The page and `tables/claims.csv` gather them all.
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path

import pandas as pd

from textdsge.storage import FORMAT_KEY, FORMAT_VERSION, check_format

REPRODUCED, DIFFERS, NOT_RUN = VERDICTS = ("reproduced", "differs", "not run")


@dataclass(frozen=True)
class Claim:
    study: str
    claim: str
    published: str
    ours: str
    verdict: str
    rule: str  # when the verdict is "reproduced", in words
    group: str  # the heading it stands under on the page
    explanation: str = ""  # why it differs, or why it has no verdict
    spec: str = ""  # the specification behind the verdict, in a study that has several


@dataclass(frozen=True)
class Findings:
    headlines: Sequence[str] = ()  # The report opens with the first three.
    claims: Sequence[Claim] = ()
    caveats: Sequence[tuple[str, str]] = ()  # (heading, text)
    notes: Sequence[str] = ()  # warnings for the top of the page, such as "simulated data"
    # Another paper's study has a section of the page, with its headlines, caveats and notes, and
    # the exhibits whose captions name it. Its claims join the one table.
    section: str = ""
    introduction: str = ""  # of the section


def convergence_caveat(doubtful: Sequence[str], remedy: str) -> list[tuple[str, str]]:
    """One caveat, if any of the estimates named in `doubtful` is."""
    text = (
        f"The chains of these estimates have not converged: {'; '.join(doubtful)}. Their numbers "
        f"may change, and no verdict rests on them. {remedy}"
    )
    return [("Not converged", text)] if doubtful else []


def write_findings(findings: Findings, path: Path) -> None:
    stored = {FORMAT_KEY: FORMAT_VERSION, **asdict(findings)}
    path.write_text(json.dumps(stored, indent=1) + "\n", encoding="utf-8", newline="\n")


def read_findings(paths: Iterable[Path]) -> Findings:
    """Every file's claims, and all else that belongs to no section. A repeat stands once."""
    every = list(map(_read, paths))
    parts = [part for part in every if not part.section]
    return Findings(
        headlines=[headline for part in parts for headline in part.headlines],
        claims=[claim for part in every for claim in part.claims],
        caveats=list(dict.fromkeys(caveat for part in parts for caveat in part.caveats)),
        notes=list(dict.fromkeys(note for part in parts for note in part.notes)),
    )


def read_sections(paths: Iterable[Path]) -> list[Findings]:
    return [part for part in map(_read, paths) if part.section]


def _read(path: Path) -> Findings:
    stored = json.loads(path.read_text(encoding="utf-8"))
    check_format(path, stored.pop(FORMAT_KEY, None))
    stored["claims"] = [Claim(**claim) for claim in stored["claims"]]
    stored["caveats"] = list(map(tuple, stored["caveats"]))
    return Findings(**stored)


def claims_table(claims: Iterable[Claim]) -> pd.DataFrame:
    return pd.DataFrame(map(asdict, claims), columns=[field.name for field in fields(Claim)])


def by_group(claims: Iterable[Claim]) -> dict[str, list[Claim]]:
    groups: dict[str, list[Claim]] = {}
    for claim in claims:
        groups.setdefault(claim.group, []).append(claim)
    return groups


def explanations(claims: Iterable[Claim]) -> dict[str, int]:
    """A number for each, so that claims can share a note."""
    distinct = dict.fromkeys(claim.explanation for claim in claims if claim.explanation)
    return {text: number for number, text in enumerate(distinct, start=1)}
