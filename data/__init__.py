"""What data looks like, and how it gets in and out."""
