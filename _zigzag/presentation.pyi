# Nothing here is callable from Python; presentation.pxd declares the interface.
