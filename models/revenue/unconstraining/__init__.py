"""Demand estimated from bookings that limits cut short (thesis 2.3.5)."""
