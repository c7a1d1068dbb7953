"""Validation, limits, containers of samples, stored state, and work in batches."""
