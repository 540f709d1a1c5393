"""Small things that every layer needs: errors, wording, encodings and atomic output.

`vocabulary.py` has the fixed words of the interface.
"""
