"""What anyone could write in a few lines. Each takes columns of integer ids, and gives tasks x classes probabilities."""

import numpy
from scipy import sparse

MOST_ITERATIONS = 100
TOLERANCE = 1e-5
# Added to every count, so that no answer is impossible.
SMOOTHING = 0.01


def majority(task, worker, label):
    classes = label.max() + 1
    counts = numpy.bincount(task * classes + label, minlength=(task.max() + 1) * classes).reshape(-1, classes)
    return counts / counts.sum(axis=1, keepdims=True)


def dawid_skene(task, worker, label):
    """EM from the majority's shares, until the mean change of a probability is under the tolerance."""
    posterior = majority(task, worker, label)
    tasks, classes = posterior.shape
    workers = worker.max() + 1
    votes = sparse.csr_matrix((numpy.ones(len(task)), (task, worker * classes + label)), (tasks, workers * classes))
    for _ in range(MOST_ITERATIONS):
        # By worker, given class and true class.
        counts = (votes.T @ posterior).reshape(workers, classes, classes) + SMOOTHING
        confusion = counts / counts.sum(axis=1, keepdims=True)
        logits = votes @ numpy.log(confusion).reshape(-1, classes) + numpy.log(posterior.mean(axis=0))
        weights = numpy.exp(logits - logits.max(axis=1, keepdims=True))
        previous, posterior = posterior, weights / weights.sum(axis=1, keepdims=True)
        if numpy.abs(posterior - previous).mean() < TOLERANCE:
            break
    return posterior
