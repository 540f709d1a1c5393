"""From bytes to whole lines of text: containers, encodings and line ends.

Start with `containers.py`, then `text.py`.
"""
