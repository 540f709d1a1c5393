"""What a file's data hold, gathered in one pass and independent of the size of blocks.

Start with `survey.py`, which feeds windows of epochs to a package for each question.
"""
