"""Pictures, drawn with Matplotlib. Import these modules on first use: Matplotlib loads slowly."""
