"""Lists of sizes, weights, parts and records."""
