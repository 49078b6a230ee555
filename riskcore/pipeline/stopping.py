"""Stopping a run at once. Every file is replaced atomically, so no step needs to finish first."""

import logging
import os
import signal
import threading
import time
from contextlib import suppress
from types import FrameType

import psutil

from riskcore.pipeline.progress import notify
from riskcore.pipeline.run import Run

# The Makefile sets this, since a killed make cannot pass the signal on.
_OWNER_VARIABLE = "RISKCORE_STOP_WITH_PID"
_CLOSE_SECONDS = 5.0


def stop_on_signals(run: Run) -> None:
    """Snakemake's own handlers wait for the running job, which can take hours."""

    def stop(number: int, frame: FrameType | None) -> None:
        signal.signal(number, signal.SIG_IGN)
        logging.disable(logging.CRITICAL)
        try:
            notify("\nInterrupted. Finished work is kept; run the same command to resume.")
            closing = threading.Thread(target=run.workers.close, daemon=True)  # cancels Slurm jobs
            closing.start()
            closing.join(_CLOSE_SECONDS)
            run.folder.remove_partial_files()
            if os.isatty(2):
                os.write(2, b"\x1b[?25h")  # the progress bar hides the cursor
        finally:
            os._exit(128 + number)

    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, stop)
        signal.signal(signal.SIGTERM, stop)
    if owner := os.environ.pop(_OWNER_VARIABLE, None):
        threading.Thread(target=_stop_after, args=(int(owner),), daemon=True).start()


def _stop_after(pid: int) -> None:
    with suppress(psutil.Error):
        owner = psutil.Process(pid)
        while owner.is_running() and owner.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    os.kill(os.getpid(), signal.SIGTERM)
