"""`python -m rinexqc`."""

from rinexqc.cli.main import main

if __name__ == "__main__":
    main()
