"""Passenger choice: the sales-based LP of Gallego, Ratliff and Shebalov (2015), in which spill is recaptured."""
