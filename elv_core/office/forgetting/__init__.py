"""Making sellers anonymous, on request or with age. This alone changes what the record already holds."""
