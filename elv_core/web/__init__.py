"""What is served beside the dashboard, as plain Starlette routes."""
