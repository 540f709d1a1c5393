"""What the pass found, set beside the reference data: all that rules and verdicts rest on.

Start with `file.py`. Each other module is one subject, and works out only what is asked of it.
"""
