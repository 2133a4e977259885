"""Runs the cpmodels command from the checkout, after setting up `.venv` if need be."""

import os
import subprocess
import sys

from environment import checkout_python

command = [str(checkout_python()), "-m", "cpmodels", *sys.argv[1:]]
if os.name == "nt":
    sys.exit(subprocess.call(command))
os.execv(command[0], command)
