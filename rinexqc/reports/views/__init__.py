"""What the commands other than `check` print, a module for each."""
