"""Measurements of speed, memory and accuracy. They print tables, and are no part of the tests."""
