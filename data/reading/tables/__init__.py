"""The rules of each table other than the schedule."""
