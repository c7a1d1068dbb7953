"""Point clouds: reading them, their builder, and gudhi's helper processes."""
