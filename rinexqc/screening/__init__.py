"""`rinexqc screen`: sorts an inbox without ever losing a file.

Start with `screen.py`. `move.py` explains why a crash costs nothing.
"""
