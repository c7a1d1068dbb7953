import threading

watched: threading.local

def check_interrupt() -> None: ...
