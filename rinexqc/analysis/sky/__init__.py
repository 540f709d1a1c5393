"""Where were the satellites, and which of them did the station see?

Start with `sums.py`. `docs/orbits.md` explains the figures.
"""
