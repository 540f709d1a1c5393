"""The folders of a run, and what is done to files in them. Nothing here knows of a report.

Start with `places.py`. `disk.py` has the operations that the others are built on.
"""
