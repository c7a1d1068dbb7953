"""`Bifiltration`, its record of cells, and the ways to construct one."""
