"""`rinexqc convert`: between the CC and non-CC conventions.

Start with `convert.py`. `plan.py` decides how, and `values.py` changes the numbers.
"""
