"""The title of the report. Rule files import this, so it stays light."""

from textdsge.stages.settings.data import DataSettings

TITLE = "What FOMC transcripts add to a DSGE model"
PAPER = (
    "Casella, Fernández-Villaverde, Hansen, Oishi and Shin (2026), “Structural Estimation with "
    "Unstructured Data”"
)


def heading(data: DataSettings, own_model: str) -> tuple[str, str]:
    """The title and the introduction. `own_model` names the model of a user's own study."""
    start, end = data.start, data.end
    if own_model:
        sample = "undated data" if data.undated else f"quarterly data from {start} to {end}"
        return f"Results for {own_model}", (
            f"The model is estimated on {sample}. Any documents or "
            f"other series enter as extra evidence, by the method of {PAPER}."
        )
    return TITLE, (
        f"An independent replication of {PAPER}. A New Keynesian model is estimated on quarterly "
        f"data from {start} to {end}, with and without the topics that the Federal Open Market "
        "Committee discussed as extra evidence on its shocks."
    )
