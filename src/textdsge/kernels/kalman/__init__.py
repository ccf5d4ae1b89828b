"""The Kalman filter and smoother, the likelihood, and its gradient."""
