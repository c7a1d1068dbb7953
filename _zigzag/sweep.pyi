# Nothing here is callable from Python; sweep.pxd declares the interface.
