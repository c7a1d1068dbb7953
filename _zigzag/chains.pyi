# Nothing here is callable from Python; chains.pxd declares the interface.
