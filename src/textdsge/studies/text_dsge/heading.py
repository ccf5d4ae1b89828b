"""The title of the report. Rule files import this, so it imports nothing."""

TITLE = "What FOMC transcripts add to a DSGE model"
PAPER = (
    "Casella, Fernández-Villaverde, Hansen, Oishi and Shin (2026), “Structural Estimation with "
    "Unstructured Data”"
)


def heading(start: str, end: str, own_model: str) -> tuple[str, str]:
    """The title and the introduction. `own_model` names the model of a user's own study."""
    if own_model:
        return f"Results for {own_model}", (
            f"The model is estimated on quarterly data from {start} to {end}. Any documents or "
            f"other series enter as extra evidence, by the method of {PAPER}."
        )
    return TITLE, (
        f"An independent replication of {PAPER}. A New Keynesian model is estimated on quarterly "
        f"data from {start} to {end}, with and without the topics that the Federal Open Market "
        "Committee discussed as extra evidence on its shocks."
    )
