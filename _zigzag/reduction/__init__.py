"""From a complex to a small presentation of its homology."""
