"""Nested network revenue: a dynamic programme for each leg, on split fares (after Topaloglu 2009)."""
