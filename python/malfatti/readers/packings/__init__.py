"""Other people's packings."""
