"""The machine code of `evaluate`, for programs that link or load it."""
