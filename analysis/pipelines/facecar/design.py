"""The task's factors, read from a table of trials. A recording of another task has only face and car."""

import numpy as np
import pandas as pd

CATEGORIES = ("face", "car")
CELLS = ("high, cued", "high, uncued", "low, cued", "low, uncued")  # the study's conditions 1 to 4


def where(table: pd.DataFrame, column: str, value: object) -> np.ndarray:
    """Mark the rows that have this value; none if there is no such column."""
    return (table[column] == value).to_numpy(bool) if column in table else np.zeros(len(table), bool)


def cell_rows(table: pd.DataFrame) -> dict[str, np.ndarray]:
    """The rows of each of the four conditions, or nothing if the trials have none."""
    rows = [
        where(table, "coherence", coherence) & where(table, "cued", cued)
        for coherence in ("high", "low")
        for cued in (True, False)
    ]
    return dict(zip(CELLS, rows, strict=True)) if np.any(rows) else {}


def category_rows(table: pd.DataFrame) -> dict[str, np.ndarray]:
    return {category: where(table, "condition", category) for category in CATEGORIES}
