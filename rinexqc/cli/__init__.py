"""The command line, a module for each command. Start with `main.py`.

Heavy imports wait until a command runs, so that `--help` is quick.
"""
