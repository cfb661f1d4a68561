"""The lower bound: a linear programme over all trips, solved by column generation."""
