"""`rinexqc fix`: applies the mends that rules propose. Internal."""
