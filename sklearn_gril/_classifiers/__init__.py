"""The classifiers that `make_classifier` knows by name."""
