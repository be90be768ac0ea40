"""Sieve tables: what their headings, rows and shares mean."""
