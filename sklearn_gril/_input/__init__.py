"""What a sample must be like, and how it is drawn."""
