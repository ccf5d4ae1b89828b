"""What the study and its parts are called. The rule file imports this, so it stays light."""

STUDY = "data_rich"
SECTION = "The data-rich model"
REGULAR, RICH = SPECS = ("regular", "data_rich")
SPEC_LABELS = {REGULAR: "Regular", RICH: "Data-rich"}
SLOPE = "phillips_slope"
STAND_IN = "plain M1, M2 and monetary base stand in for the paper's adjusted ones"
