"""The kind that images and series share: channels on a grid."""
