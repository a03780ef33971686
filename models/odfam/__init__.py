"""Fleet assignment for network revenue (thesis chapter 5)."""
