"""Do code, phase and Doppler measure one range rate? If not, which is off, and how?

Start with `compare.py`, which calls a module for each kind of fault. See `docs/methods.md`.
"""
