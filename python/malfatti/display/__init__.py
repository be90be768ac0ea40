"""How packings print, in a terminal and in a notebook."""
