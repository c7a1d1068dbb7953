"""The descriptors, which `sklearn_gril.descriptors` publishes."""
