"""Where the satellites were.

`broadcast.py` computes positions from navigation records, and `vetting.py` finds the bad ones.
"""
