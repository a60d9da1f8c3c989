"""Options and weights adjusted to the references, or to a user's targets."""
