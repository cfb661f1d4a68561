"""Having the system start the dashboard with the machine, and again after a crash."""
