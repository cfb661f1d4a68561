"""The days that were sent: plan against fact, and what each broker is owed."""
