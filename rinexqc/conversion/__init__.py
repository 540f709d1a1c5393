"""Conversion between the CC and non-CC conventions. Internal."""
