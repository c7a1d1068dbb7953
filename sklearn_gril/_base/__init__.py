"""What the builders and recipes of every kind of input share."""
