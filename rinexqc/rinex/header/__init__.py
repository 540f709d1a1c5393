"""Header lines and the values that they hold.

Start with `records.py`, where each record is declared once. `opening.py` reads a whole header.
"""
