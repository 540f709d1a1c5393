"""`rinexqc screen`: sorts an inbox without ever losing a file.

Start with `screen.py`. `archive.py` decides where a file goes, and `move.py` explains why a crash
costs nothing.
"""
