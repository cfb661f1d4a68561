"""Cars that may wait: on which days each may come, what the coming days will look like, and which to take now."""
