"""Compact RINEX (Hatanaka).

The reference decoder, `crx2rnx` from the `hatanaka` package, does the work. It trusts its input
and has fixed limits, so `screen` looks at the text first. Whatever is unusual goes to `careful`,
which is slow but names the damage and has no such limits.
"""
