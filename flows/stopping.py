"""A deadline for stopping. Python handles a signal only between bytecodes, and a solver may not return for minutes."""

import contextlib
import os
import signal
import socket
import threading
import time
from collections.abc import Iterator


def _end_process_after_signal(signals: socket.socket, grace_seconds: float) -> None:
    with signals:
        while received := signals.recv(1):
            if received[0] in (signal.SIGINT, signal.SIGTERM):
                time.sleep(grace_seconds)
                os.write(2, b"Stopped before the run had wound down.\n")
                os._exit(1)  # safe, as every file that a run writes appears whole or not at all


@contextlib.contextmanager
def stopping_promptly(grace_seconds: float = 3) -> Iterator[None]:
    """After Ctrl-C or SIGTERM in this block, the process ends within the grace, in good order if it can."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    threading.Thread(target=_end_process_after_signal, args=[reader, grace_seconds], daemon=True).start()
    earlier = signal.set_wakeup_fd(writer.fileno())  # written to at once, whatever the main thread is doing
    try:
        yield
    finally:
        signal.set_wakeup_fd(earlier)
        writer.close()
