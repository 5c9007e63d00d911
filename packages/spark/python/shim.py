"""Spark runs only Python on its executors' partitions. This hands each one to Pennon's worker, which runs in Node."""

import ctypes
import json
import signal
import socket
import struct
import subprocess
import sys

import pyarrow as pa
from pyspark import SparkFiles, TaskContext
from pyspark.sql.types import StructType

# The other end is src/worker/link.ts.
JOB, BATCH, NEXT, END, FAILURE = range(1, 6)
HEAD = struct.Struct("<BQ")
OLDEST_NODE = 20
SET_PARENT_DEATH_SIGNAL = 1

# Spark gives this process one task after another, all of one session.
idle_workers = {}


class PennonTaskError(Exception):
    """Its text is the JSON of a PennonError, which the client looks for."""


def failure(code, message):
    return PennonTaskError(json.dumps({"code": code, "message": message, "retryable": False}))


def require_node(node):
    remedy = f"Install Node {OLDEST_NODE} or later on every executor, on its PATH, or give its path in the option 'node'"
    try:
        version = subprocess.run([node, "--version"], capture_output=True, text=True, check=True).stdout.strip()
        major = int(version[1:].split(".")[0])
    except (OSError, ValueError, subprocess.CalledProcessError):
        raise failure("Unsupported", f"The executor on {socket.gethostname()} cannot run '{node}'. {remedy}") from None
    if major < OLDEST_NODE:
        raise failure("Unsupported", f"The executor on {socket.gethostname()} has Node {version}. {remedy}")


def end_with_parent():
    """Spark cancels a task by killing this process. A module in a busy loop would not notice."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)


class Worker:
    def __init__(self, node, program):
        require_node(node)
        self.link, theirs = socket.socketpair()
        with theirs:
            self.process = subprocess.Popen(
                [node, program, str(theirs.fileno()), SparkFiles.getRootDirectory()],
                stdin=subprocess.DEVNULL,
                stdout=2,
                pass_fds=[theirs.fileno()],
                preexec_fn=end_with_parent(),
            )
        self.incoming = self.link.makefile("rb")

    def send(self, kind, body=b""):
        try:
            self.link.sendall(HEAD.pack(kind, len(body)))
            self.link.sendall(body)
        except OSError:
            pass  # The next read tells why.

    def read(self, size):
        try:
            data = self.incoming.read(size)
        except OSError:
            data = b""
        if len(data) < size:
            status = self.process.wait()
            ending = f"signal {-status}" if status < 0 else f"exit code {status}"
            raise failure("Internal", f"Node ended with {ending} on {socket.gethostname()}. See that executor's stderr")
        return data

    def run(self, assignment, batches):
        self.send(JOB, json.dumps(assignment).encode())
        while True:
            kind, size = HEAD.unpack(self.read(HEAD.size))
            body = self.read(size)
            if kind == END:
                return
            if kind == FAILURE:
                raise PennonTaskError(json.dumps(json.loads(body)))
            if kind == BATCH:
                yield from pa.ipc.open_stream(body)
            elif (batch := next(batches, None)) is None:
                self.send(END)
            else:
                self.send(BATCH, stream_of(batch))

    def stop(self):
        self.process.kill()
        self.process.wait()
        self.incoming.close()
        self.link.close()


def stream_of(batch):
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, batch.schema) as writer:
        writer.write_batch(batch)
    return sink.getvalue()


def command(node, program, key_file, sealed):
    """Unpickling a plan's function calls this. The plan itself says which columns the function gives."""

    def run(batches):
        batches = iter(batches)
        start = (node, SparkFiles.get(program))
        worker = idle_workers.pop(start, None)
        if worker is None or worker.process.poll() is not None:
            worker = Worker(*start)
        try:
            assignment = {"sealed": sealed, "keyFile": key_file, "partition": TaskContext.get().partitionId()}
            yield from worker.run(assignment, batches)
        except BaseException:
            worker.stop()
            raise
        idle_workers[start] = worker
        # Spark reuses this process only if its input was read to the end.
        for _ in batches:
            pass

    return run, StructType()
