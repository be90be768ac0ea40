"""`python -m malfatti` is the command line."""

from malfatti.cli import main

if __name__ == "__main__":
    main()
