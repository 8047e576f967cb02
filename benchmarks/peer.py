"""Time openecon, in the interpreter that has it. speed.py runs this file as a script."""

import json
import sys
import time
from functools import partial
from importlib.metadata import version

import openecon
import pandas as pd
import torch

torch.set_num_threads(1)
request = json.load(sys.stdin)
data = pd.DataFrame(request["data"], columns=["y", "a", "b"])
options = {"model": "regime"} if request["n_breaks"] == 1 else {}
test = openecon.gregory_hansen if request["n_breaks"] == 1 else openecon.hatemi_j
work = partial(test, data, "y", ["a", "b"], lags="aic", maxlag=6, **options)
if request["n_breaks"] == "lm":
    work = partial(openecon.lee_strazicich, data, "y", breaks=2, model="break", maxlag=8)
if str(request["n_breaks"]).startswith("maki"):
    lags = 1 if request["n_breaks"] == "maki, one lag" else "t"
    work = partial(openecon.maki_coint, data, "y", ["a", "b"], breaks=5, lags=lags)
times = []
for _ in range(request["repeats"] + 1):
    start = time.perf_counter()
    work()
    times.append(time.perf_counter() - start)
print(json.dumps({"seconds": min(times[1:]), "version": version("openecon")}))
