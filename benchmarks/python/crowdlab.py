"""cleanlab's CROWDLAB over scikit-learn's logistic regression, both at their defaults. It is given no truth."""

import json
import sys
import time
import warnings

import numpy
import pandas
from cleanlab.multiannotator import get_label_quality_multiannotator, get_majority_vote_label
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_predict
from sklearn.preprocessing import StandardScaler, normalize
from threadpoolctl import threadpool_limits

warnings.simplefilter("ignore")
# Threads that wait for each other would add to its CPU time.
threadpool_limits(1)


def matrix(tasks):
    if "text" in tasks:
        return TfidfVectorizer().fit_transform(tasks["text"])
    # Unit length, which TF-IDF has already, suits the default penalty: on music it gains the peer five points.
    return normalize(StandardScaler().fit_transform(tasks.to_numpy()))


def crowdlab(votes, tasks):
    """Labels by task. Those with no vote get the class that a classifier of the consensus gives them."""
    # cleanlab breaks ties at random.
    numpy.random.seed(1)
    codes, classes = pandas.factorize(votes["label"], sort=True)
    wide = votes.assign(label=codes).pivot_table("label", "task", "worker", aggfunc="last")
    features = matrix(tasks)
    voted = features[tasks.index.get_indexer(wide.index)]
    counted = get_majority_vote_label(wide)
    # Each task is predicted by a classifier that has not seen it. A class that wins no count has no column.
    chances = numpy.zeros((len(wide), len(classes)))
    chances[:, numpy.unique(counted)] = cross_val_predict(LogisticRegression(), voted, counted, method="predict_proba")
    found = get_label_quality_multiannotator(wide, chances, verbose=False)
    consensus = found["label_quality"]["consensus_label"].to_numpy().astype(int)
    labels = dict(zip(wide.index, classes[consensus]))
    unvoted = numpy.flatnonzero(~tasks.index.isin(wide.index))
    if len(unvoted) > 0:
        guesses = LogisticRegression().fit(voted, consensus).predict(features[unvoted])
        labels.update(zip(tasks.index[unvoted], classes[guesses]))
    return labels


def fit(files):
    start = time.process_time()
    votes = pandas.read_csv(files["votes"], dtype=str, keep_default_na=False)
    tasks = pandas.read_csv(files["tasks"], index_col="task", dtype={"task": str, "text": str}, keep_default_na=False)
    read = time.process_time()
    try:
        labels = crowdlab(votes, tasks)
    except ValueError as error:
        if "only has one label" not in str(error):
            raise
        return {"refusal": str(error)}
    return {"labels": labels, "readSeconds": read - start, "seconds": time.process_time() - read}


json.dump([fit(files) for files in json.load(sys.stdin)], sys.stdout)
