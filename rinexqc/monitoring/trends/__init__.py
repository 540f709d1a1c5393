"""Undeclared changes, and stations that got worse or moved: each held against its own past.

Start at `judge.py`. `swaps.py` finds the changes. `watched.py` lists the figures that can get
worse, and `baselines.py` follows them from day to day. docs/alarms.md has the method.
"""
