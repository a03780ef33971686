"""The booking simulation: random requests, the controls that accept them, and confidence intervals."""
