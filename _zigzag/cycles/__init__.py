"""A short cycle for each of the classes that GRIL counts at a centre."""
