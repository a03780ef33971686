"""Array types, graphs, clocks and formatting: what every other package of the models may use."""
