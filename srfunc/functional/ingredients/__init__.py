"""What a functional is given at each point: from a user's arrays to the `Density` of a formula."""
