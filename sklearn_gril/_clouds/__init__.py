"""Point clouds: reading them, their axes, their complexes and their recipe."""
