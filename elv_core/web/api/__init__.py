"""The HTTP API: a thin layer on the office's verbs, for an office that buys its cars in another program."""
