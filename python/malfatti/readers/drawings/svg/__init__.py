"""SVG: `walk` visits the elements of a `page`, and takes the `shapes` that its `styles` show."""
