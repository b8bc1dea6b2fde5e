import shutil
import subprocess
from html.parser import HTMLParser

import numpy as np
import pytest

from analysis.report.blocks import (
    Banner,
    BarPlot,
    Document,
    Figure,
    Heatmap,
    Line,
    LinePlot,
    ScalpPlot,
    Section,
    Table,
    Text,
)
from analysis.report.figures import render
from analysis.report.html import write_html
from analysis.report.pdf import write_pdf

AWKWARD = "=1+1 <script>x</script> & $\\frac$ **b**"
CAP = ["Fp1", "Fp2", "Fz", "C3", "Cz", "C4", "P3", "Pz", "P4", "Oz"]


@pytest.fixture
def document():
    plots = [
        LinePlot(title=AWKWARD, x_label="s", y_label="µV", lines=[Line(x=[0, 1], y=[1, np.nan], label=AWKWARD)]),
        BarPlot(y_label="%", names=["a", "b"], series={"one": [1, 2], "two": [2, 1]}),
        Heatmap(unit="p", values=np.full((2, 2), np.nan)),
    ]
    blocks = [Text(text=AWKWARD), Table(columns=[AWKWARD], rows=[[AWKWARD]]), Figure(title=AWKWARD, plots=plots)]
    return Document(
        title="Test",
        facts=[("Participant", "مریم احمدی"), ("Code", AWKWARD)],
        banner=Banner(outcome="inconclusive", word="Inconclusive", headline=AWKWARD),
        sections=[Section(title="Summary", blocks=[]), Section(title="Details", blocks=blocks)],
    )


def test_users_text_stays_text_in_html(document, tmp_path):
    write_html(document, tmp_path / "report.html")
    parser, tags, texts = HTMLParser(), set(), []
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), texts.append
    parser.feed((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "svg" in tags and "script" not in tags
    assert texts.count(AWKWARD) == 8 and "مریم احمدی" in texts


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_users_text_stays_text_in_pdf(document, tmp_path):
    write_pdf(document, tmp_path / "report.pdf")
    text = subprocess.check_output(["pdftotext", tmp_path / "report.pdf", "-"], encoding="utf-8")
    first, second, _ = text.split("\f")
    assert AWKWARD in first and "research tool" in first and "Details" in second
    assert set("مریم") <= set(first)


def test_a_document_survives_json_with_its_missing_values(document):
    again = Document.model_validate_json(document.model_dump_json())
    np.testing.assert_array_equal(again.figures()[0].plots[0].lines[0].y, [1, np.nan])


@pytest.mark.parametrize(
    ("channels", "is_map", "text"),
    [(CAP, True, "µV"), (["Fz", "Cz", "Pz"], False, "Pz 2"), (["Ch1", "Ch2", "Ch3"], False, "Ch3")],
)
def test_a_map_needs_enough_known_electrodes(channels, is_map, text):
    plot = ScalpPlot(unit="µV", channels=channels, values=np.arange(len(channels)))
    drawing = render(Figure(title="", plots=[plot]), "svg").decode()
    assert text in drawing
    assert (drawing.count("<image") == 2) == is_map  # the colour bar is an image too
