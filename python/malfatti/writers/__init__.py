"""Our own format and the exports."""
