"""General routing solvers behind the same contract as our methods. They take no `Choices` and prove no bound."""
