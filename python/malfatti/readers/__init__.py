"""Containers, packings and tables from files: other people's, and our own."""
