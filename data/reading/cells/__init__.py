"""From text cells to numbers, times, dates and names."""
