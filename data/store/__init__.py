"""What fleetplan keeps between runs: the cache of stage results, and the nightly runs."""
