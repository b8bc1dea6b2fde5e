"""A paradigm's own widget on the run page, under the traces.

Each is a QWidget made with the `Bench` as its one argument, afresh for every run. It hears the task through
`bench.happened` (a `TaskMessage`), reads `bench.monitor` at `bench.frame`, and acts through `bench.controller`.
If it has a `shut_down` method, that is called before it is thrown away.
"""

RUN_PANELS: dict[str, str] = {  # by paradigm, as module:Class
    "oddball": "app.ui.run.evidence_panel:EvidencePanel",
    "imagery": "app.ui.run.feedback_panel:FeedbackPanel",
}
