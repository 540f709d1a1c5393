"""How good are the data? Slips, multipath and completeness.

Start with `figures.py`. `docs/methods.md` explains each figure.
"""
