"""Lance's reference REST server over a directory namespace. Usage: lance_rest.py PORT"""

import os
import signal
import sys

from lance.namespace import RestAdapter

os.makedirs("root", exist_ok=True)
with RestAdapter("dir", {"root": os.path.abspath("root")}, host="127.0.0.1", port=int(sys.argv[1])):
    signal.pause()
