# Nothing here is callable from Python; kernel.pxd declares the interface.
