"""Single-trial AUC of the default method beside the yardstick, on every public P300 and N170 session.

"Same folds" refits the whole estimator, even its label-free part, in the yardstick's own five folds.
"""

import argparse
import runpy

import pandas as pd
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import cross_val_predict

from analysis.classifiers.evoked_lda import EvokedLDA
from analysis.stats.detection import DetectionSettings, detect
from benchmarks.common import report, yardstick_script
from benchmarks.recordings import PublicSession, n170_sessions, p300_sessions


def compare(title: str, sessions: list[PublicSession], margin: float) -> None:
    yardstick = runpy.run_path(str(yardstick_script()))["auc"]
    rows = []
    for session in sessions:
        trials = session.trials()
        found, labels = detect(trials, "target", "nontarget", DetectionSettings()), trials.of("target")
        strict = cross_val_predict(EvokedLDA(trials.times), trials.data, labels, cv=5, method="decision_function")
        rows.append(
            {
                "collection": session.collection,
                "session": session.name,
                "yardstick": yardstick(session.runs, session.positive, session.negative),
                "default": found.auc,
                "same folds": roc_auc_score(labels, strict),
                "verdict": found.verdict.outcome,
            }
        )
    table = pd.DataFrame(rows)
    by_collection = table.groupby("collection").mean(numeric_only=True)
    print(table.round(3).to_string(index=False), by_collection.round(3), sep="\n\n")
    for over, means in {"sessions": table.mean(numeric_only=True), "collections": by_collection.mean()}.items():
        gain = means["default"] - means["yardstick"]
        figure = (
            f"{means['default']:.3f} ({means['same folds']:.3f} in the same folds) against {means['yardstick']:.3f}"
        )
        report(f"{title}, mean AUC over {over}", f"{figure}, {gain:+.3f}", f"+{margin}", gain >= margin)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sessions", type=int, help="use only the first so many of each kind")
    count = parser.parse_args().sessions
    compare("P300", p300_sessions()[:count], 0.02)
    compare("N170", n170_sessions()[:count], 0.04)
