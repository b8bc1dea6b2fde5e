"""The folder that an analysis writes. All of it can be deleted and computed again."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.errors import InputError
from analysis.report.blocks import Document

if TYPE_CHECKING:
    from analysis.results import Results

EPOCHS_FILE, AVERAGES_FILE = "session-epo.fif", "session-ave.fif"
_VIEW = ".view.json"  # the document, kept so that the window reopens it at once
_VIEW_FORMAT = 1


def save_results(results: Results, folder: Path, *, pdf: bool = False) -> None:
    from analysis.io.tables import write_tsv
    from analysis.report.recording_sections import quality
    from analysis.report.session_document import session_document

    tables = {"trials": results.trials, **results.tables}
    with replacing(folder) as draft:
        for name, table in tables.items():
            write_tsv(draft / f"{name}.tsv", table.to_dict("records"), list(table.columns))
        if results.epochs is not None:
            _save_mne(results, draft)
        write_document(session_document(results), draft, pdf=pdf)
        write_results_json(draft, {**results.to_dict(), "quality": quality(results)})


def write_document(document: Document, folder: Path, *, pdf: bool = False) -> None:
    from analysis.report.html import write_html

    write_html(document, folder / "report.html")
    view = {"format": _VIEW_FORMAT, "document": document.model_dump(mode="json")}
    (folder / _VIEW).write_text(json.dumps(view), encoding="utf-8")
    if pdf:
        from analysis.report.pdf import write_pdf

        write_pdf(document, folder / "report.pdf")


def write_results_json(folder: Path, content: dict[str, Any]) -> None:
    """Call it last: it lists the files beside it, so that the next analysis can clear away those that it outdates."""
    files = sorted(path.name for path in folder.iterdir())
    text = json.dumps({**content, "files": files}, indent=1, ensure_ascii=False, allow_nan=False)
    (folder / "results.json").write_text(text + "\n", encoding="utf-8")


def stored_results(folder: Path) -> dict[str, Any] | None:
    """The content of a folder's results.json, or None if there is none that can be read."""
    with suppress(OSError, ValueError):
        content = json.loads((folder / "results.json").read_text(encoding="utf-8"))
        return content if isinstance(content, dict) and "format" in content else None
    return None


def stored_document(folder: Path) -> Document | None:
    with suppress(OSError, ValueError, KeyError):
        view = json.loads((folder / _VIEW).read_text(encoding="utf-8"))
        return Document.model_validate(view["document"]) if view["format"] == _VIEW_FORMAT else None
    return None


def require_writable(folder: Path) -> None:
    """Refuse a results folder that cannot be written, before any long work."""
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"Results cannot go to {folder}: {existing} is not a writable folder. Choose another --out.")


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Write into a draft folder, and move the files into place only once all are written."""
    require_writable(folder)
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".draft-", dir=folder) as draft:
        yield Path(draft)
        outdated = (stored_results(folder) or {}).get("files", [])
        for path in [path for path in folder.iterdir() if path.name in (*outdated, "results.json") and path.is_file()]:
            path.unlink()
        for path in sorted(Path(draft).iterdir(), key=lambda path: path.name == "results.json"):
            path.replace(folder / path.name)


def _save_mne(results: Results, folder: Path) -> None:
    import mne

    from analysis.io.channels import ascii_name

    assert results.epochs is not None
    epochs = results.epochs
    if renamed := {name: ascii_name(name, index) for index, name in enumerate(epochs.ch_names) if not name.isascii()}:
        epochs = epochs.copy().rename_channels(renamed)
    epochs.save(folder / EPOCHS_FILE, verbose="error")
    mne.write_evokeds(folder / AVERAGES_FILE, epochs.average(by_event_type=True), verbose="error")
