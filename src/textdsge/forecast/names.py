"""Names in the tables of forecasts. Rule files import this, so it imports nothing."""

BENCHMARK = "ar"
