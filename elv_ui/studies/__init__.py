"""What-if studies and replay."""
