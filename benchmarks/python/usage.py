"""Runs a program, and prints what the kernel charged it, from its start to its end. Node cannot ask that of a child."""

import json
import resource
import subprocess
import sys

status = subprocess.call(sys.argv[1:], stdout=sys.stderr)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
json.dump({"seconds": usage.ru_utime + usage.ru_stime, "megabytes": peak_bytes / 1e6}, sys.stdout)
sys.exit(status)
