"""The brokers' rate card: a row for each price, or a column for each broker."""

from elv_core.intake.rates.reading import RateFile, read_rate_file, read_rates

__all__ = ["RateFile", "read_rate_file", "read_rates"]
