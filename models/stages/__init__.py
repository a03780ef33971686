"""One function for each stage that optimises or simulates: from a scenario and earlier results to a result."""
