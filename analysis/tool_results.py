"""The results folder of a stand-alone tool. Saving clears the former results, so they must be that tool's own."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import Any

from analysis.errors import InputError
from analysis.io.results_folder import replacing, require_writable, stored_results, write_document, write_results_json
from analysis.report.blocks import Document


def require_own_folder(folder: str | PurePath, tool: str) -> None:
    """Call it before any long work."""
    require_writable(Path(folder))
    if (Path(folder) / "results.json").exists() and (stored_results(Path(folder)) or {}).get("tool") != tool:
        raise InputError(f"{folder} holds other results, which {tool} would replace. Choose another folder.")


@contextmanager
def saving(folder: str | PurePath, content: dict[str, Any], document: Document, pdf: bool = False) -> Iterator[Path]:
    """Yields a draft folder for further files. `content` becomes results.json, and names the `tool`."""
    require_own_folder(folder, content["tool"])
    with replacing(Path(folder)) as draft:
        yield draft
        write_document(document, draft, pdf=pdf)
        write_results_json(draft, content)


def save_tool_results(folder: str | PurePath, content: dict[str, Any], document: Document, pdf: bool = False) -> None:
    with saving(folder, content, document, pdf):
        pass
