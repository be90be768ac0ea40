"""The command line: a file for each command, and `app` to join them."""

from malfatti.cli.app import main

__all__ = ["main"]
