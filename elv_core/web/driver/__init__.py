"""The driver's page: one truck's day on a phone, and the taps that come back from it."""
