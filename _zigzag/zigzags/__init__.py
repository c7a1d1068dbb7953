"""The paper's algorithm: ranks from zigzags, and widths by bisection."""
