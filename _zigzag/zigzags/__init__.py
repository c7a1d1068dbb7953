"""The paper's algorithm: ranks from zigzags, and widths by bisection.

barcode
    The barcode of a zigzag filtration.
rank
    The generalized rank over an interval, from the zigzag along its boundary.
bisection
    GRIL, by a binary search over the widths of worms.
"""
