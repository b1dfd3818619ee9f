"""Prints a data set that comes with scikit-learn, such as iris: its vectors and their classes."""

import json
import sys

from sklearn import datasets

features, classes = getattr(datasets, f"load_{json.load(sys.stdin)}")(return_X_y=True)
json.dump({"features": features.tolist(), "classes": classes.tolist()}, sys.stdout)
