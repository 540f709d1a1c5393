"""A module for each output format, all fed by `rinexqc.model`. Internal."""
