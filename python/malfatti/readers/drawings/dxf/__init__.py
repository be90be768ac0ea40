"""DXF: `tags` mends the file for ezdxf, and `walk` takes the `entities` that are shown."""
