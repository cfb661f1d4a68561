"""Between the office and the phones: how they reach it, each person's link, and the photos that come back."""
