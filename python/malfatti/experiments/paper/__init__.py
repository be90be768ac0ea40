"""The paper's own examples, beside our results."""
