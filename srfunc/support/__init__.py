"""Small tools that any room may use. They know nothing of functionals."""
