"""Airline fleet assignment with a proven gap."""
