"""What the user asks for. Start with `policy.py`, which resolves options and configuration."""
