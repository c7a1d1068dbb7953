# Nothing here is callable from Python; summands.pxd declares the interface.
