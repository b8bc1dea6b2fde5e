"""Everything that is decided before a session starts."""

import secrets
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, Field


class SessionPlan(BaseModel):
    model_config = ConfigDict(extra="forbid")

    paradigm: str
    subject: str
    folder: Path
    source: str = "simulator"  # or replay:FILE, lsl:NAME, brainflow:BOARD
    seed: int = Field(default_factory=lambda: secrets.randbelow(2**31))
    auto: bool = False  # wait for no key at instructions
    conditions: dict[str, list[str]] = {}  # for a replay: which of the file's markers make each condition
    settings: dict[str, dict[str, Any]]  # complete and valid, by group; see app.settings.resolve
