"""The Fleet and brokers page."""
