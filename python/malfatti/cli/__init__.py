"""The command line: a file for each command, and `app` to join them.

Help and usage errors should not wait for NumPy. So `app`, the everyday commands and the options
that they share import the library only where they call it.
"""

from malfatti.cli.app import main

__all__ = ["main"]
