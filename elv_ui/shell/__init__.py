"""What every page does first: access, language, safe text and the session."""
