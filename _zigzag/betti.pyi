# Nothing here is callable from Python; betti.pxd declares the interface.
