"""Measurements of speed and quality. docs/benchmarks.md says how to run them and holds the results."""
