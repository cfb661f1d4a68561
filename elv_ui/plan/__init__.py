"""The Plan page: one bar, the board with its cards and its list of what needs attention, and the dialogs."""
