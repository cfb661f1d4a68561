"""What the dashboard's pages share: set-up and access, state, editors and views."""
