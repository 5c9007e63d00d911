"""Lance's reference REST server over a directory namespace. Usage: lance_rest.py PORT [PROPERTY=VALUE]..."""

import os
import signal
import sys

from lance.namespace import RestAdapter

os.makedirs("root", exist_ok=True)
properties = {"root": os.path.abspath("root"), **dict(pair.split("=", 1) for pair in sys.argv[2:])}
with RestAdapter("dir", properties, host="127.0.0.1", port=int(sys.argv[1])):
    signal.pause()
