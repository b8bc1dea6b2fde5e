import random

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis.pipelines.gkt.sections import items_section
from analysis.pipelines.gkt.settings import GktAnalysis
from analysis.pipelines.gkt.verdict import judge, silent_target
from analysis.preprocessing.trials import Trials
from analysis.stats.permutation import PermutationTest
from analysis.stats.recognition import ItemTest, Recognition, recognise
from paradigms.ordering import without_repeats

TIMES = np.arange(-10, 51) / 50
SETTINGS = GktAnalysis(permutations=199)
MIDLINE = ["Fz", "Cz", "Pz"]


def trials_with(sizes, seed=0, repeats=30, latency=0.45, width=0.08, channels=MIDLINE, target=True):
    """Item 1 is the probe and 2 the target. `sizes` gives some items a wave, in heavy-tailed, drifting noise."""
    rng = np.random.default_rng(seed)
    items = np.array(without_repeats([1, 3, 4, 5, 6, *[2] * target], repeats, random.Random(seed)))
    shape = (len(items), 3, len(TIMES))
    noise = (rng.normal(size=shape) + 0.2 * rng.normal(size=shape).cumsum(axis=2)) * rng.lognormal(
        0, 0.4, (shape[0], 1, 1)
    )
    wave = np.outer([0.5, 0.9, 1], np.exp(-0.5 * ((TIMES - latency) / width) ** 2))
    data = noise + np.array([sizes.get(item, 0) for item in items])[:, None, None] * wave
    names = [{1: "probe", 2: "target"}.get(item, "irrelevant") for item in items]
    table = pd.DataFrame({"run": 1, "condition": names, "kept": True, "reason": "", "marker": names, "item": items})
    return Trials(data, TIMES, 50, channels, table, ["probe", "irrelevant", *["target"] * target])


def verdict_on(trials):
    found = recognise(trials, SETTINGS)
    return judge(found, found.obstacles + silent_target(found, SETTINGS.alpha), 1, SETTINGS)


@pytest.mark.parametrize("target", [True, False])
def test_an_unknown_probe_has_uniform_p_values(target):
    p_values = []
    for seed in range(120):
        trials = trials_with({2: 1}, seed, repeats=6, target=target)
        del trials.table["item"]
        p_values.append(recognise(trials, GktAnalysis(permutations=99, folds=2)).probe.p_value)
    assert stats.kstest(p_values, "uniform").pvalue > 0.01
    assert stats.binomtest(int(np.sum(np.array(p_values) <= 0.05)), 120, 0.05).pvalue > 0.01


@pytest.mark.parametrize("latency", [0.35, 0.5, 0.7])
def test_a_p300_is_found_at_any_usual_latency_without_a_target(latency):
    verdict = verdict_on(trials_with({1: 1}, latency=latency, target=False))
    assert verdict.outcome == "detected"
    assert 0.5 < verdict.interval[0] < verdict.effect < verdict.interval[1]


@pytest.mark.parametrize("wave", [{"sizes": {1: 1}, "latency": 0.12, "width": 0.03}, {"sizes": {1: -3}}])
def test_an_early_visual_difference_or_a_negative_wave_is_no_recognition(wave):
    assert verdict_on(trials_with(**wave, target=False)).outcome != "detected"


def test_without_a_parietal_electrode_either_sign_counts():
    assert verdict_on(trials_with({1: -1.2}, channels=["TP9", "AF7", "TP10"], target=False)).outcome == "detected"


def test_the_target_teaches_a_wave_that_the_prior_does_not_expect():
    guided = recognise(trials_with({1: 1, 2: 1.5}, latency=0.88, width=0.04), SETTINGS)
    alone = recognise(trials_with({1: 1}, latency=0.88, width=0.04, target=False), SETTINGS)
    assert guided.probe.p_value <= 0.01 < alone.probe.p_value


def test_absence_needs_enough_trials():
    outcomes = [verdict_on(trials_with({2: 2}, seed, repeats=60)).outcome for seed in range(12)]
    assert outcomes.count("not_detected") >= 9
    assert verdict_on(trials_with({2: 3}, repeats=6)).outcome == "inconclusive"


def test_no_response_to_the_target_is_inconclusive_whatever_the_probe_does():
    verdict = verdict_on(trials_with({1: 2, 2: -0.2}))
    assert verdict.outcome == "inconclusive"
    assert "target evoked no clear P300" in verdict.reasons[0]


def test_an_irrelevant_that_outdoes_the_probe_is_named_and_withholds_the_verdict():
    verdict = verdict_on(trials_with({1: 1.5, 2: 2, 5: 3}, repeats=40))
    assert verdict.outcome == "inconclusive"
    assert "irrelevant 3" in verdict.reasons[0]


@pytest.mark.parametrize("repeats", [0, 1, 4])
def test_too_few_trials_give_no_p_value(repeats):
    trials = trials_with({1: 3, 2: 3}, repeats=4).select(np.arange(max(1, 6 * repeats)))
    verdict = verdict_on(trials)
    assert (verdict.outcome, verdict.p_value) == ("inconclusive", None)
    assert "Too few probe trials" in verdict.reasons[0]


def test_a_trials_score_does_not_depend_on_its_own_label():
    trials = trials_with({1: 1, 2: 1})
    before, row = recognise(trials, SETTINGS).scores, np.flatnonzero(trials.of("probe"))[0]
    trials.table.loc[row, "condition"] = "irrelevant"
    assert recognise(trials, SETTINGS).scores[row] == pytest.approx(before[row])


def test_the_table_of_items_allows_for_the_number_of_irrelevants():
    def item(observed):
        test = PermutationTest(observed, np.linspace(0, 1, 999))
        return ItemTest(test, test, 30)

    stand_ins = {"a": item(0.97), "b": item(0.995), "c": item(0.5), "d": item(0.5)}
    found = Recognition(np.zeros(0), [], probe=item(0.97), stand_ins=stand_ins)
    assert [row[-1] for row in items_section(found, {}, 0.05).blocks[1].rows] == ["yes", "no", "yes", "no", "no"]
