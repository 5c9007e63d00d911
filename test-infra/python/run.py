"""Runs a test's code. Standard input is JSON with `code` and `input`; `result` goes to descriptor 3 as JSON."""

import json
import os
import sys

import pyarrow

try:
    import lance
except ModuleNotFoundError:  # Spark's environment has none.
    lance = None

request = json.load(sys.stdin)
scope = {"__name__": "__main__", "lance": lance, "pa": pyarrow, "input": request.get("input")}
# Under an `if`, code may be indented as a whole, as it is in a test.
first = next((line for line in request["code"].splitlines() if line.strip()), "")
source = ("if True:\n" if first[:1].isspace() else "") + request["code"]
exec(compile(source, "<test>", "exec"), scope)
with os.fdopen(3, "w") as output:
    json.dump(scope.get("result"), output, default=str, allow_nan=False)
