# Nothing here is callable from Python; cancel.pxd declares the interface.
