"""The tolerant reader of density tables, and their writer."""
