"""Many files, on this machine's cores or on a cluster. Start with `run.py`."""
