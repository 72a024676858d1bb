"""Running programs as a user would."""

import os
import subprocess
import sys


def run(*words, cwd, **settings):
    command = [str(word) for word in words]
    return subprocess.run(
        command, cwd=cwd, capture_output=True, text=True, env=os.environ | settings, check=False
    )


def without_r(*words, cwd):
    return run(sys.executable, *words, cwd=cwd, PATH="")
