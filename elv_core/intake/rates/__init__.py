"""The brokers' rate card: a row for each price, or a column for each broker."""

from elv_core.intake.rates.reading import EVERYWHERE, RATES, RateFile, rate_card, read_rate_file, read_rates

__all__ = ["EVERYWHERE", "RATES", "RateFile", "rate_card", "read_rate_file", "read_rates"]
