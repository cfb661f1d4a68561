"""Getting words to an email address or a phone. Who is told what is the office's business: see `office.telling`."""
