"""Spark Connect on PORT, a master on PORT + 1, and two workers of one core each. Usage: spark_cluster.py PORT [KEY=VALUE]..."""

import atexit
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

port, settings = int(sys.argv[1]), sys.argv[2:]
programs = Path(sys.executable).parent
master = f"spark://127.0.0.1:{port + 1}"
SMALL_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
os.environ.update(
    PATH=f"{programs}{os.pathsep}{os.environ['PATH']}",
    PYSPARK_PYTHON=sys.executable,
    SPARK_LOCAL_IP="127.0.0.1",
    SPARK_LOCAL_DIRS=str(Path("scratch").resolve()),
    SPARK_MASTER_OPTS=f"{SMALL_JVM} -Dspark.master.rest.enabled=false",
    SPARK_WORKER_OPTS=SMALL_JVM,
)


def start(name, *command):
    """Leaves NAME.log and NAME.pid in the working folder."""
    process = subprocess.Popen(command, stdout=open(f"{name}.log", "w"), stderr=subprocess.STDOUT)
    atexit.register(process.terminate)
    Path(f"{name}.pid").write_text(str(process.pid))
    return process


def wait_for(listener, process):
    while process.poll() is None:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", listener)) == 0:
                return
        time.sleep(0.2)
    sys.exit(f"Spark ended before it listened on port {listener}. Its logs are in {Path.cwd()}")


LOOPBACK = ("--host", "127.0.0.1", "--webui-port", "0")
wait_for(port + 1, start("master", "spark-class", "org.apache.spark.deploy.master.Master", *LOOPBACK, "--port", str(port + 1)))
for name in ("worker1", "worker2"):
    resources = ("--cores", "1", "--memory", "1500m", "--work-dir", str(Path(name).resolve()))
    start(name, "spark-class", "org.apache.spark.deploy.worker.Worker", master, *LOOPBACK, *resources)
settings = [
    "spark.ui.enabled=false",
    f"spark.driver.extraJavaOptions={SMALL_JVM}",
    f"spark.executor.extraJavaOptions={SMALL_JVM}",
    "spark.connect.grpc.binding.address=127.0.0.1",
    f"spark.connect.grpc.binding.port={port}",
    *settings,
]
server = start(
    "connect",
    "spark-submit",
    *("--class", "org.apache.spark.sql.connect.service.SparkConnectServer", "--master", master),
    *(word for setting in settings for word in ("--conf", setting)),
    "spark-internal",
)
wait_for(port, server)
print("READY")
server.wait()
