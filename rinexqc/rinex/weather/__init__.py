"""Meteorological files of RINEX 2 to 4.

Start with `reader.py`. `labels.py` declares the header, and `line.py` reads one line of data.
"""
