"""From bytes to header records and data. It reads leniently, notes `Flaw`s, and knows no policy.

Start with `opened.py`, which serves every kind of file. A package for each kind reads its data.
"""
