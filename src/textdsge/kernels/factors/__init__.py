"""The factor equation: non-core series with common factors of their own."""
