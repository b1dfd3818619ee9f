"""Fits crowd-kit to answers that are not one class. It is given votes only, and the code that scores ours scores its.

Each kind makes the table that crowd-kit takes, and turns its result into answers. Only the fit is on the clock.
"""

import json
import re
import sys
import time
import warnings

import contourpy
import numpy
import pandas
from crowdkit import aggregation as kit

warnings.simplefilter("ignore")


def words_of(text):
    """As the word error rate reads them, which is ROVER's best case."""
    return re.sub(r"[^\w\s']", "", text.lower()).split()


# At their defaults. BradleyTerry has none for its iterations, and ROVER none for its words.
METHODS = {
    "DawidSkene": kit.DawidSkene,
    "BinaryRelevance": kit.BinaryRelevance,
    "BinaryRelevance(DawidSkene)": lambda: kit.BinaryRelevance(kit.DawidSkene()),
    "BradleyTerry": lambda: kit.BradleyTerry(n_iter=100),
    "NoisyBradleyTerry": kit.NoisyBradleyTerry,
    "ROVER": lambda: kit.ROVER(words_of, " ".join),
    "SegmentationMajorityVote": kit.SegmentationMajorityVote,
    "SegmentationEM": kit.SegmentationEM,
    "SegmentationRASA": kit.SegmentationRASA,
}


def by_task(field):
    return lambda result: {task: {field: answer} for task, answer in result.items()}


def ordinal(votes):
    return votes, by_task("label")


def labels(votes):
    return votes.rename(columns={"labels": "label"}), by_task("labels")


def text(votes):
    return votes, by_task("text")


def pair(votes):
    """crowd-kit has no ties."""
    return votes[votes.winner != "tie"].rename(columns={"winner": "label"}), by_task("value")


def spans(votes):
    """Each token is a task of its own. Tasks are numbers, which is crowd-kit's fastest case."""
    lengths = votes.groupby("task").tags.first().map(len)
    starts = lengths.cumsum() - lengths
    tokens = votes.explode("tags")
    table = pandas.DataFrame(
        {
            "task": (tokens.task.map(starts) + tokens.groupby(level=0).cumcount()).to_numpy(),
            "worker": pandas.factorize(tokens.worker)[0],
            "label": tokens.tags.to_numpy(),
        }
    )

    def answers(result):
        tags = result.sort_index().tolist()
        return {task: {"tags": tags[start : start + lengths[task]]} for task, start in starts.items()}

    return table, answers


def fill(rings, width, height):
    """The pixels whose centres lie inside, by the even-odd rule."""
    crossings = numpy.zeros((height, width + 1), dtype=numpy.uint8)
    for points in rings:
        for (x1, y1), (x2, y2) in zip(points, numpy.roll(points, -1, axis=0)):
            rows = numpy.arange(*numpy.ceil(numpy.sort([y1, y2]) - 0.5).astype(int))
            if len(rows) > 0:
                across = x1 + (rows + 0.5 - y1) * (x2 - x1) / (y2 - y1)
                crossings[rows, numpy.ceil(across - 0.5).astype(int)] ^= 1
    return numpy.bitwise_xor.accumulate(crossings, axis=1)[:, :width].astype(bool)


def mask(votes):
    """A task's picture is cut to what its votes reach, with a margin that closes every outline."""
    corners, rows = {}, []
    for task, own in votes.groupby("task"):
        drawn = [[numpy.reshape(ring, (-1, 2)) for ring in rings] for rings in own.polygons]
        points = numpy.concatenate([ring for rings in drawn for ring in rings] or [numpy.zeros((1, 2))])
        corners[task] = numpy.floor(points.min(axis=0)) - 1
        width, height = (numpy.ceil(points.max(axis=0)) - corners[task] + 1).astype(int)
        for worker, rings in zip(own.worker, drawn):
            rows.append((task, worker, fill([ring - corners[task] for ring in rings], width, height)))

    def outline(task, pixels):
        lines = contourpy.contour_generator(z=pixels.astype(float)).lines(0.5)
        return {"polygons": [(line[:-1] + corners[task] + 0.5).ravel().tolist() for line in lines]}

    table = pandas.DataFrame(rows, columns=["task", "worker", "segmentation"])
    return table, lambda result: {task: outline(task, pixels) for task, pixels in result.items()}


KINDS = {kind.__name__: kind for kind in (ordinal, labels, pair, spans, text, mask)}


def fit(kind, votes, methods):
    table, answers = KINDS[kind](pandas.DataFrame(votes))
    for name in methods:
        method, copy = METHODS[name](), table.copy()
        start = time.process_time()
        result = method.fit_predict(copy)
        seconds = time.process_time() - start
        yield {"method": name, "seconds": seconds, "answers": list(answers(result).items())}


sys.stdout.write(json.dumps(list(fit(**json.load(sys.stdin)))))
