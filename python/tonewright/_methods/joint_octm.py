"""Joint blocks."""
