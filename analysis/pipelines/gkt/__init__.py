"""The guilty knowledge test: was the probe recognised?"""

from pkgutil import resolve_name

from analysis.pipelines.gkt.default import run
from analysis.pipelines.gkt.settings import GktAnalysis
from analysis.pipelines.gkt.verdict import WORDS
from analysis.pipelines.pipeline import Method, Pipeline


def _method(title: str, function: str) -> Method:
    """Imported when it is run, so that the default verdict waits for neither numba nor scikit-learn."""
    return Method(title, lambda job, findings: resolve_name(f"{__name__}.{function}")(job, findings))


PIPELINE = Pipeline(
    title="Guilty knowledge test",
    conditions=("probe", "irrelevant"),
    optional_conditions=("target",),
    settings=GktAnalysis,
    run=run,
    methods={
        "bad": _method("Bootstrapped amplitude difference", "bootstrap_methods:amplitude"),
        "bcd": _method("Bootstrapped correlation difference", "bootstrap_methods:correlation"),
        "rqa-knn": _method("13 recurrence measures and a KNN", "recurrence_methods:crisp"),
        "frp-knn": _method("Fuzzy recurrence plot, its texture and a KNN", "recurrence_methods:fuzzy"),
    },
    outcome_words=WORDS,
)
