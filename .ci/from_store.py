"""Stands in for `pagoda-asp COMMAND FILE... OPTION...`: saves the files as a store, and runs the command on that."""

import itertools
import subprocess
import sys
import tempfile

PAGODA = [sys.executable, "-m", "pagoda_asp"]
BAD_INPUT = 2
FLAGS = {"--fetch-imports", "--skip-imports", "--skip-axioms"}
WITH_A_VALUE = {"--catalog", "--timeout", "--without", "--engine"}

command, *rest = sys.argv[1:]
files = list(itertools.takewhile(lambda argument: not argument.startswith("-"), rest))
options = rest[len(files) :]
loading = [
    word
    for before, word in itertools.pairwise(["", *options])
    if before in WITH_A_VALUE or word in FLAGS | WITH_A_VALUE
]
with tempfile.TemporaryDirectory() as store:
    status = subprocess.call([*PAGODA, "load", *files, *loading, "-o", store])
    if status != BAD_INPUT:
        status = subprocess.call([*PAGODA, command, store, *options])
sys.exit(status)
