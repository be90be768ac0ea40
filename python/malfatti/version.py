"""The package version, read by the build and stamped on what is saved."""

__version__ = "0.1.0"
