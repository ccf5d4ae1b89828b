"""Stage: warnings about a user's model and data, before anything is estimated."""

import warnings
from pathlib import Path

from textdsge.model.identification import identification_warnings
from textdsge.model.load import load_model
from textdsge.model.model import numerical_doubt, observed_data
from textdsge.report.findings import Findings, write_findings
from textdsge.report.wording import listed
from textdsge.sources.tables.series import read_series


def check_estimation(*, model: Path, observables: Path, findings: Path) -> None:
    """Each warning becomes a caveat of the report, and a note at its top."""
    loaded, caveats, notes = load_model(model), [], []
    with warnings.catch_warnings(record=True) as caught:  # `take_observables` has shown them.
        warnings.simplefilter("always", UserWarning)
        observed_data(loaded, read_series(observables))
    for warning in (own for own in caught if own.category is UserWarning):
        caveats.append(("The data", str(warning.message)))
        notes.append("the data may not suit the model (see the caveats)")

    found = []
    if loaded.estimated:
        table = loaded.identification()
        found += [("Identification", sentence) for sentence in identification_warnings(table)]
        if found:
            notes.append(f"not identified: {listed(list(table.index[~table['identified']]))}")
    if doubt := numerical_doubt(loaded):
        found.append(("Numerical accuracy", doubt))
        notes.append("some responses are numerically undetermined")
    for _, text in found:
        warnings.warn(text, stacklevel=2)
    caveats = [(heading, text.replace(str(model), model.name)) for heading, text in caveats + found]
    write_findings(Findings(caveats=caveats, notes=notes), findings)
