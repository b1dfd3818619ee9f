"""Fits a peer. It is given votes only; its verdicts are scored by the code that scores ours."""

import json
import sys
import time
import warnings

import pandas

import plain

warnings.simplefilter("ignore", FutureWarning)

COLUMNS = ["task", "worker", "label"]
# With its defaults crowd-kit often stops after two or three iterations, because its objective can fall.
CROWD_KIT = {"defaults": {}, "fifty": {"n_iter": 50, "tol": float("-inf")}}
PLAIN = {"plain": plain.dawid_skene, "majority": plain.majority}


def method(setting):
    """A function from a table of votes to a table of probabilities."""
    if setting in PLAIN:
        return lambda votes: pandas.DataFrame(PLAIN[setting](*(votes[column].to_numpy() for column in COLUMNS)))
    from crowdkit.aggregation import DawidSkene

    return lambda votes: DawidSkene(**CROWD_KIT[setting]).fit(votes).probas_


def fit(path, infer):
    text = pandas.read_csv(path, usecols=COLUMNS, dtype=str, keep_default_na=False)
    # Integer ids are every peer's fastest case. Reading and numbering are off the clock.
    codes = {column: pandas.factorize(text[column], sort=True) for column in text}
    votes = pandas.DataFrame({column: numbers for column, (numbers, _) in codes.items()})
    start = time.process_time()
    probabilities = infer(votes)
    seconds = time.process_time() - start
    return {
        "seconds": seconds,
        "tasks": codes["task"][1][probabilities.index].tolist(),
        "classes": codes["label"][1][probabilities.columns].tolist(),
        "probabilities": probabilities.to_numpy().tolist(),
    }


request = json.load(sys.stdin)
infer = method(request["setting"])
sys.stdout.write(json.dumps([fit(path, infer) for path in request["files"]]))
