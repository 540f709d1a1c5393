"""The data of observation files, as blocks of numpy columns.

Start with `reader.py`. `framing.py` finds the epochs, and `decoding.py` their values.
"""
