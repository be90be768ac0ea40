"""Files: other people's containers and packings in, our own format and the exports out."""
