"""What several commands share. Start with `options.py`."""
