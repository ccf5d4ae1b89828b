"""The US data of the forecasts in real time."""
