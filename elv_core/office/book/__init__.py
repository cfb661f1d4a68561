"""The book of cars: each under one id for life. A file is one way to change it."""
