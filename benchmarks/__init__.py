"""Measurements of speed and plan quality. Run each as `python -m benchmarks.NAME`."""
