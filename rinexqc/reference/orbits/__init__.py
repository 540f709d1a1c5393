"""Where the satellites were, from broadcast navigation files and SP3.

Start with `catalogue.py`, which finds the files of a day, and `orbits.py`, which answers for them.
"""
