"""What the estimates and the forecasts of any model say."""
