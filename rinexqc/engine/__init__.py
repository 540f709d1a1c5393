"""Runs the rules on one file or on many.

Start with `check.py`, the way from a path to its report. `judge.py` runs the rules, and `mends.py`
tries out their edits.
"""
