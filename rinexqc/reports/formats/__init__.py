"""The formats of `check`, a module for each. `concise.py` is the shortest."""
