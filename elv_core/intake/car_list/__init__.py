"""The day's list of cars: its headings, and what each row means."""
