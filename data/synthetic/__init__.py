"""Seeded synthetic airlines."""
