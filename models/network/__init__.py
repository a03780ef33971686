"""The schedule as arrays, its time-space network and islands, and the stations' purity limits (thesis 2.2 and 3.1)."""
