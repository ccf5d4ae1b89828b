"""Score the forecasts of every specification, in tables and figures."""
