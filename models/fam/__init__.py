"""The fleet assignment model (FAM; thesis 2.1-2.6 and 3.1-3.3): options, rules, and all that is derived from them."""
