"""A plan in the order, words and colours that all of its views share."""
