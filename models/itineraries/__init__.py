"""From demand by market to products: the itineraries that serve each market, their shares, and a ladder of fares."""
