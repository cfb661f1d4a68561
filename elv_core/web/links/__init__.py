"""What a secret link opens on a phone: the page that drivers and brokers share, and what comes back from it."""
