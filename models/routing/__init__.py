"""Which aircraft flies which flight, once every flight has its fleet."""
