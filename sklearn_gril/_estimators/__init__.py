"""The scikit-learn side of recipes and builders, for any kind of data."""
