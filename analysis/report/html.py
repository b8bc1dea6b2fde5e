"""A document as one self-contained HTML page."""

from functools import partial
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from analysis.report import style
from analysis.report.blocks import RESEARCH_TOOL, SIMULATED, Document, Figure, printed
from analysis.report.figures import render


def _svg(drawn: dict[str, Markup], figure: Figure) -> Markup:
    """Page one repeats figures of later sections, which are drawn once."""
    content = figure.model_dump_json()
    if content not in drawn:
        drawing = render(figure, "svg").decode()
        drawn[content] = Markup(drawing[drawing.index("<svg") :])  # matplotlib has escaped the text inside
    return drawn[content]


def write_html(document: Document, path: Path) -> None:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string((files("assets") / "templates" / "report.html").read_text(encoding="utf-8"))
    page = template.render(
        document=document,
        style=style,
        printed=printed,
        svg=partial(_svg, {}),
        research_tool=RESEARCH_TOOL,
        simulated=SIMULATED,
    )
    path.write_text(page, encoding="utf-8")
