"""The measures behind tonewright.metrics."""
