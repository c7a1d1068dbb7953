# Nothing here is callable from Python; tiles.pxd declares the interface.
