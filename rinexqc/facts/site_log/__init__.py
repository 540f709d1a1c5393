"""A header beside its station's log. Start with `logs.py`."""
