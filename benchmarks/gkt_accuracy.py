"""Hits, false alarms and inconclusive calls of the guilty knowledge test's methods, on real and simulated people."""

import argparse
import random
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from analysis import analyze
from analysis.pipelines.gkt import PIPELINE
from analysis.pipelines.gkt.settings import GktAnalysis
from analysis.preprocessing.trials import Trials
from analysis.stats.recognition import recognise
from app.session.offline import simulate_session
from benchmarks.common import report
from benchmarks.recordings import guess_the_number

SETTINGS = GktAnalysis()
Tally = dict[str, Counter[str]]  # the outcomes of each method


def outcomes(methods: dict[str, dict[str, Any]]) -> Iterator[tuple[str, str]]:
    for name, metrics in methods.items():
        yield name, metrics.get("outcome", "inconclusive")
        for channel, call in metrics.get("channels", {}).items():
            if channel != metrics["channel"]:
                yield f"{name} at {channel}", call["outcome"]
        if "outcome" in metrics.get("study_form", {}):
            yield f"{name}, study's form", metrics["study_form"]["outcome"]


def print_table(knowing: Tally, unknowing: Tally) -> None:
    print("| method | knowing: recognised | not recognised | inconclusive ", end="")
    print("| unknowing: recognised | not recognised | inconclusive |")
    for name in knowing:
        counts = [tally[name] for tally in (knowing, unknowing)]
        cells = [
            f"{n[outcome]}/{n.total()}" for n in counts for outcome in ("detected", "not_detected", "inconclusive")
        ]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def report_false_alarms(name: str, alarms: int, tests: int) -> None:
    low, high = stats.binomtest(alarms, tests).proportion_ci()
    figure = f"{alarms} of {tests}, {alarms / tests:.1%} (95% interval {low:.1%} to {high:.1%})"
    report(name, figure, f"consistent with {SETTINGS.alpha:.0%}", low <= SETTINGS.alpha <= high)


def real(draws: int) -> None:
    """The chosen digit is the probe. With it left out, each other digit is an unknowing person's probe."""
    knowing: Tally = defaultdict(Counter)
    unknowing: Tally = defaultdict(Counter)
    tested = {True: 0, False: 0}
    areas, few, relabelled = [], [], []
    rng = np.random.default_rng(0)
    for session in guess_the_number():
        for probe in (*session.positive, *session.negative):
            known = probe in session.positive
            conditions = {"probe": [probe], "irrelevant": [digit for digit in session.negative if digit != probe]}
            results = analyze(session.runs, "gkt", conditions, ["bad"])
            tested[known] += results.verdict.p_value is not None
            for name, outcome in outcomes(results.methods) if results.verdict.p_value is not None else ():
                (knowing if known else unknowing)[name][outcome] += 1
            if known:
                print(f"{session.name}: {results.verdict.outcome}, p = {results.verdict.p_value}", file=sys.stderr)
                areas.append(results.methods["default"]["auc"])
                trials = results._findings.prepared.trials
                few += [_is_significant(_few(trials.select(trials.kept), rng)) for _ in range(draws)]
                relabelled += [_is_significant(_relabelled(trials, rng)) for _ in range(draws)]
    print(f"With enough trials for a test: {tested[True]} of {len(areas)} chosen digits, ", end="")
    print(f"{tested[False]} of {8 * len(areas)} others. Mean single-trial AUC {np.mean(areas):.3f}.")
    print_table(knowing, unknowing)
    hits = knowing["default"]["detected"] / tested[True]
    report("Hits on chosen digits", f"{hits:.0%}", "at least 60%", hits >= 0.6)
    report_false_alarms("False alarms on other digits", unknowing["default"]["detected"], tested[False])
    if draws:
        print(f"p ≤ alpha with only {SETTINGS.min_trials} probe trials and 8 times as many others: {np.mean(few):.0%}")
        report_false_alarms("p ≤ alpha on relabelled irrelevants", sum(relabelled), len(relabelled))


def _few(trials: Trials, rng: np.random.Generator) -> Trials:
    counts = {"probe": SETTINGS.min_trials, "irrelevant": 8 * SETTINGS.min_trials}
    rows = [rng.permutation(np.flatnonzero(trials.of(name)))[:count] for name, count in counts.items()]
    return trials.select(rng.permutation(np.concatenate(rows)))


def _relabelled(trials: Trials, rng: np.random.Generator) -> Trials:
    null = trials.select(trials.of("irrelevant") & trials.kept)
    null.table["condition"] = np.where(rng.permutation(len(null.table)) % 5 == 0, "probe", "irrelevant")
    return null


def _is_significant(trials: Trials) -> bool:
    trials.table["marker"] = "any"  # spares the tests of each irrelevant
    probe = recognise(trials, SETTINGS).probe
    return probe is not None and probe.p_value <= SETTINGS.alpha


def person(seed: int) -> dict[str, float]:
    """People differ: some have a P300 that is barely there."""
    rng = random.Random(seed)
    ranges = {"p300_uv": (8, 22), "p300_ms": (350, 550), "probe_share": (0.5, 1), "blinks_per_minute": (3, 12)}
    return {name: rng.uniform(*limits) for name, limits in ranges.items()}


def at_leading_channels(session: Path) -> dict[str, dict[str, Any]]:
    """Every method's own call. The KNNs' other channels, which take most of the time, are left out."""
    results = analyze(session, methods=["bad", "bcd"], settings={"channels": ["Pz"]})
    job = replace(results._job, settings=results._job.settings.model_copy(update={"channels": ("Cz",)}))
    knns = {name: PIPELINE.methods[name].run(job, results._findings).metrics for name in ("rqa-knn", "frp-knn")}
    return results.methods | knns


def simulated(people: int, every_channel: bool) -> None:
    tallies: list[Tally] = [defaultdict(Counter), defaultdict(Counter)]
    for seed in range(2 * people):
        null = seed % 2 == 1
        with tempfile.TemporaryDirectory() as folder:
            settings = {"simulator": person(seed) | {"sampling_hz": 250}}  # the rate at which trials are cut anyway
            session = simulate_session("gkt", Path(folder) / "session", seed=seed, null=null, settings=settings)
            methods = analyze(session, methods="all").methods if every_channel else at_leading_channels(session)
        calls = dict(outcomes(methods))
        for name, outcome in calls.items():
            tallies[null][name][outcome] += 1
        print(f"Person {seed + 1} of {2 * people}, {'un' * null}knowing: {calls}", file=sys.stderr)
    print_table(*tallies)
    report_false_alarms("False alarms on unknowing simulated people", tallies[True]["default"]["detected"], people)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=100, help="simulated people who know, and as many who do not")
    parser.add_argument("--every-channel", action="store_true", help="also the simulated calls at the other channels")
    parser.add_argument("--draws", type=int, default=20, help="subsets and relabellings of each real recording")
    parser.add_argument("--no-real", action="store_true", help="leave the public recordings out")
    options = parser.parse_args()
    if not options.no_real:
        real(options.draws)
    if options.people:
        simulated(options.people, options.every_channel)
