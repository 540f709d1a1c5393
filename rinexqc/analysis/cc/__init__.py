"""Are the GPS pseudoranges cross-correlated, and are they what their names say?

Start with `evidence.py`, which joins the two tests on the data. `marks.py` finds conversions.
"""
