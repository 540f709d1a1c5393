"""The version of rinexqc, kept here so that reading it imports nothing else."""

VERSION = "0.1.0"
