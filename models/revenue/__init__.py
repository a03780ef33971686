"""Demand, spill and revenue management (thesis 2.3.5 and chapter 4)."""
