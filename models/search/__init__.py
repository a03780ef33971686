"""Integer plans from the compiled model."""
