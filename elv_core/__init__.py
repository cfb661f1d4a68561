"""Plan the collection of end-of-life vehicles."""
