"""Fits a peer. It sees no truth but the gold that we are given too, and the code that scores our verdicts scores its."""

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
    """A function from a table of votes, and gold or None, to a table of probabilities."""
    if setting in PLAIN:
        return lambda votes, _: pandas.DataFrame(PLAIN[setting](*(votes[column].to_numpy() for column in COLUMNS)))
    from crowdkit.aggregation import DawidSkene

    return lambda votes, gold: DawidSkene(**CROWD_KIT[setting]).fit(votes, gold).probas_


def fit(job, infer):
    text = pandas.DataFrame(job["votes"], columns=COLUMNS)
    # Integer ids are every peer's fastest case. Reading and numbering are off the clock.
    codes = {column: pandas.factorize(text[column], sort=True) for column in text}
    votes = pandas.DataFrame({column: numbers for column, (numbers, _) in codes.items()})
    tasks, classes = codes["task"][1], codes["label"][1]
    gold = {tasks.get_loc(task): classes.get_loc(label) for task, label in job["gold"] if label in classes}
    start = time.process_time()
    probabilities = infer(votes, pandas.Series(gold) if gold else None)
    seconds = time.process_time() - start
    return {
        "seconds": seconds,
        "tasks": tasks[probabilities.index].tolist(),
        "classes": classes[probabilities.columns].tolist(),
        "probabilities": probabilities.to_numpy().tolist(),
    }


request = json.load(sys.stdin)
infer = method(request["setting"])
sys.stdout.write(json.dumps([fit(job, infer) for job in request["jobs"]]))
