"""The figures, one file for each paper."""
