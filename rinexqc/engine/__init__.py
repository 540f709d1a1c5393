"""Runs the rules on one file or on many. Internal."""
