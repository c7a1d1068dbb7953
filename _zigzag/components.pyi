# Nothing here is callable from Python; components.pxd declares the interface.
