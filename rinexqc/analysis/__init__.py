"""What a file holds: accumulated in one pass, and independent of the size of blocks. Internal."""
