"""From a flights table, in any of its forms, to the flights of the horizon."""
