"""The receiver database: official names, classes, and the dates that they depend on. Internal."""
