"""Station decomposition (thesis chapter 3)."""
