"""The rules, a module for each family or part of one.

`position.py` is a short one to start with, and `docs/contributing.md` shows how to add a rule.
"""
