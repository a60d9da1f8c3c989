"""The C header and source."""
