"""Telling whether the labels of some values are the series' names, or mere positions."""

import pandas as pd
from statsmodels.tools.sm_exceptions import ValueWarning

from . import options


def labels_as_names(index: pd.Index, names: list[str], role: str) -> list[str] | None:
    """Return the labels of ``role`` as text, or None if its values go by position.

    Numbers go by position, with a warning if as names they would give another order.
    """
    labels = [str(label) for label in index]
    if index.dtype.kind not in "iuf":
        return labels
    if set(labels) <= set(names) and labels != names[: len(labels)]:
        options.warn(
            f"{role} was read by position, for the series {names[: len(labels)]}, although it is "
            f"labelled {labels}. To go by the labels, write them as text.",
            ValueWarning,
        )
    return None
