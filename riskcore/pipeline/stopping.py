"""Stopping a run at once. Every file is replaced atomically, so no job needs to finish first."""

import logging
import os
import signal
import socket
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import psutil

from riskcore.pipeline.progress import notify

# Set by whoever starts a run and could be killed without passing the signal on, such as make.
OWNER_VARIABLE = "RISKCORE_STOP_WITH_PID"
_CLOSE_SECONDS = 5.0
_HANG_UP = getattr(signal, "SIGHUP", None)


def stop_on_signals(end_work: Callable[[], None], end_process: bool) -> None:
    """Call `end_work` on Ctrl-C, SIGTERM and SIGHUP. Snakemake alone would wait for its jobs.

    Without `end_process`, Snakemake is then left to wind up, as it must if it holds a lock.
    """

    def stop(number: int) -> None:
        ending = threading.Thread(target=end_work, daemon=True)
        if not end_process and number != _HANG_UP:
            ending.start()
            return
        try:
            logging.disable(logging.CRITICAL)
            ending.start()
            with suppress(OSError):  # the terminal may be gone
                notify("\nInterrupted. Finished work is kept; run the same command to resume.")
                if os.isatty(2):
                    os.write(2, b"\x1b[?25h")  # the progress bar hides the cursor
            ending.join(_CLOSE_SECONDS)
        finally:
            os._exit(128 + number)

    def stop_after(wait: Callable[[], int]) -> None:
        # Not a daemon, so that the process cannot end otherwise meanwhile.
        threading.Thread(target=stop, args=(wait(),), daemon=False).start()

    waits = []
    if threading.current_thread() is threading.main_thread():
        waits.append(_listen(end_process))
    if owner := os.environ.pop(OWNER_VARIABLE, None):
        waits.append(lambda: _wait_for_end(int(owner)))
    for wait in waits:
        threading.Thread(target=stop_after, args=(wait,), daemon=True).start()


def _listen(alone: bool) -> Callable[[], int]:
    """A function that waits for a signal.

    A handler would not do: Snakemake sets its own for SIGTERM, and on Windows none runs while the
    main thread waits for a job.
    """
    taken = [signal.SIGINT, signal.SIGTERM] if alone else []
    if _HANG_UP and signal.getsignal(_HANG_UP) is not signal.SIG_IGN:  # as under nohup
        taken.append(_HANG_UP)
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    signal.set_wakeup_fd(writer.detach(), warn_on_full_buffer=False)
    for number in taken:
        signal.signal(number, lambda number, frame: None)

    def wait() -> int:
        while (number := reader.recv(1)[0]) not in (signal.SIGINT, signal.SIGTERM, _HANG_UP):
            pass
        reader.detach()  # left open, or a second signal would be reported as undeliverable
        return number

    return wait


def _wait_for_end(pid: int) -> int:
    with suppress(psutil.Error):
        owner = psutil.Process(pid)
        while owner.is_running() and owner.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    return signal.SIGTERM
