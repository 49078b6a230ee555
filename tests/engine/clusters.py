"""Surroundings for cluster tests, all on loopback: dask processes, a poor link, and a Slurm."""

import json
import os
import signal
import socket
import threading
import time
from contextlib import suppress

from tests.commands import BIN, wait_until

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def start_scheduler(spawn, file):
    """Return the process and its address."""
    process = spawn(BIN / "dask", "scheduler", "--port", "0", "--scheduler-file", file, *LOOPBACK)
    wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    return process, json.loads(file.read_text())["address"]


def start_worker(spawn, address, threads):
    options = ("--nthreads", str(threads), "--no-nanny", *LOOPBACK)
    return spawn(BIN / "dask", "worker", address, *options)


class Link:
    """A proxy in front of a scheduler, which can be slow or be cut."""

    def __init__(self, scheduler, bytes_per_second=float("inf")):
        self._target = ("127.0.0.1", int(scheduler.rpartition(":")[2]))
        self._bytes_per_second = bytes_per_second
        self._turn = threading.Lock()
        self._sockets = [socket.create_server(("127.0.0.1", 0))]
        self.address = f"tcp://127.0.0.1:{self._sockets[0].getsockname()[1]}"
        self.up, self.down = bytearray(), bytearray()
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        for end in self._sockets:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._sockets[0].accept()[0]
                far = socket.create_connection(self._target)
                self._sockets += [near, far]
                for way in (near, far, self.up), (far, near, self.down):
                    threading.Thread(target=self._carry, args=way, daemon=True).start()

    def _carry(self, source, sink, record):
        with suppress(OSError):
            while data := source.recv(16384):
                with self._turn:
                    time.sleep(len(data) / self._bytes_per_second)
                record += data
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)


_SLURM_COMMANDS = {
    "sbatch": """
        [ -e refusal ] && { cat refusal >&2; exit 1; }
        id=$(( $(ls | grep -c 'state$') + 1 ))
        eval "log=$(sed -n 's/^#SBATCH -o //p' "$1")"
        cp "$1" $id.sh
        echo RUNNING > $id.state
        set -m
        (bash $id.sh; echo FAILED > $id.state) > "${log//%%/%}" 2>&1 &
        echo $! > $id.new; mv $id.new $id.pid
        echo "Submitted batch job $id"
    """,
    "squeue": """
        for file in *.state; do echo "${file%.state}|$(cat $file)|None"; done
    """,
    "scancel": """
        for id; do
            grep -q RUNNING $id.state && kill -KILL -- -$(cat $id.pid) && echo CANCELLED > $id.state
        done; true
    """,
}


class Slurm:
    """Stand-ins for Slurm's commands, which run each job's script at once on this machine."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        for name, body in _SLURM_COMMANDS.items():
            (folder / name).write_text(f'#!/usr/bin/env bash\ncd "$(dirname "$0")"\n{body}')
            (folder / name).chmod(0o755)
        self.env = {
            "PATH": f"{folder}{os.pathsep}{os.environ['PATH']}",
            "RISKCORE_SLURM_POLL_S": "0.2",
            "DASK_JOBQUEUE__SLURM__WORKER_EXTRA_ARGS": "['--no-nanny']",
        }

    def states(self):
        count = len(list(self.folder.glob("*.pid")))
        return [(self.folder / f"{n + 1}.state").read_text().strip() for n in range(count)]

    def end(self, job_id, state):
        with suppress(ProcessLookupError):
            os.killpg(int((self.folder / f"{job_id}.pid").read_text()), signal.SIGKILL)
        (self.folder / "next").write_text(state)
        (self.folder / "next").replace(self.folder / f"{job_id}.state")

    def close(self):
        for index, state in enumerate(self.states()):
            if state == "RUNNING":
                self.end(index + 1, "CANCELLED")
