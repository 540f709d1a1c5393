"""Where were the satellites, and which of them did the station see?

Start with `sums.py`. `docs/sky.md` explains the figures.
"""
