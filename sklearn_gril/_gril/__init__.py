"""From bifiltrations to GRIL, ranks and barcodes."""
