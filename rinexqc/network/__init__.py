"""`rinexqc network`: the mix of conventions among many files, and the biases that they show.

Start with `assess.py`. `sample.py` is what is kept of each file.
"""
