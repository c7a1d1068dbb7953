"""What a kind of data must do, and the parts that all kinds share."""
