"""The few forms behind the catalogue's many names. Each is an energy per particle, rearranged to keep its digits."""
