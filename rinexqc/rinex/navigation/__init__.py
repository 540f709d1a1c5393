"""Navigation files of RINEX 2 to 4, as numpy columns with line numbers.

Start with `reader.py`. `model.py` is what it returns, and `layout.py` says which value is where.
"""
