"""From bytes to header records and blocks of observations. Internal.

This layer reads leniently and notes what was wrong as `Flaw`s. It knows no policy.
"""
