"""How often the default verdict is `detected` with no true effect, and what it says when there is one."""

import argparse
import random
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy import stats

from analysis import analyze
from analysis.preprocessing.trials import Trials
from analysis.stats.detection import DetectionSettings, detect
from app.session.offline import simulate_session
from benchmarks.common import report
from benchmarks.recordings import n170_sessions, p300_sessions
from paradigms.ordering import without_repeats

ALPHA = DetectionSettings().alpha


def simulated_outcomes(count: int, null: bool) -> Iterator[str]:
    for seed in range(count):
        with tempfile.TemporaryDirectory() as folder:
            session = simulate_session("oddball", Path(folder) / "session", seed=seed, null=null)
            yield analyze([session], methods=["default"]).to_dict()["verdict"]["outcome"]


def relabelled(trials: Trials, rng: random.Random) -> Trials:
    """Up to 150 successive non-targets, of which one in five is called a target, in the task's kind of order."""
    rows = np.flatnonzero(trials.of("nontarget"))
    repeats = min(30, len(rows) // 5)
    first = rng.randint(0, len(rows) - 5 * repeats)
    null = trials.select(rows[first : first + 5 * repeats])
    null.table["condition"] = np.where(np.array(without_repeats(range(5), repeats, rng)) == 0, "target", "nontarget")
    return null


def shifted(trials: Trials, rng: random.Random) -> Trials:
    """The whole session, with its own order of conditions moved round by a tenth of its length or more."""
    count = len(trials.table)
    moved = np.roll(trials.table["condition"].to_numpy(), rng.randint(count // 10, count - count // 10))
    return replace(trials, table=trials.table.assign(condition=moved))


def real_null_outcomes(spoil: Callable[[Trials, random.Random], Trials], each: int) -> Iterator[str]:
    rng = random.Random(0)
    for session in p300_sessions() + n170_sessions():
        trials = session.trials()
        for seed in range(each):
            settings = DetectionSettings(permutations=199, permutation_seed=seed)
            verdict = detect(spoil(trials, rng), "target", "nontarget", settings).verdict
            if verdict.p_value is not None:
                yield verdict.outcome


def report_false_alarms(name: str, outcomes: Counter[str]) -> None:
    test = stats.binomtest(outcomes["detected"], outcomes.total(), ALPHA)
    low, high = test.proportion_ci()
    figure = f"{test.statistic:.1%} detected (95% interval {low:.1%} to {high:.1%}) {dict(outcomes)}"
    report(name, figure, f"consistent with {ALPHA:.0%}", low <= ALPHA <= high)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nulls", type=int, default=200, help="simulated sessions with no effect")
    parser.add_argument("--relabellings", type=int, default=50, help="of each real session")
    parser.add_argument("--shifts", type=int, default=20, help="of each real session's labels")
    parser.add_argument("--effects", type=int, default=40, help="simulated sessions with the usual P300")
    options = parser.parse_args()
    if options.relabellings:
        outcomes = Counter(real_null_outcomes(relabelled, options.relabellings))
        report_false_alarms("Real non-targets, relabelled", outcomes)
    if options.shifts:
        report_false_alarms("Real sessions, labels shifted", Counter(real_null_outcomes(shifted, options.shifts)))
    if options.nulls:
        report_false_alarms("Simulated null sessions", Counter(simulated_outcomes(options.nulls, null=True)))
    if options.effects:
        print(f"Simulated sessions with a P300: {dict(Counter(simulated_outcomes(options.effects, null=False)))}")
