"""The calculation of one point of the connection: a Lieb maximisation with coupled cluster."""
