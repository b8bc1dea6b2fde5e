"""The timing test: the photodiode patch flashes on a black screen. Nobody need sit in front of it."""

import random

from pydantic import Field

from paradigms.paradigm import Paradigm, TaskSettings
from paradigms.screens import BLANK
from paradigms.stage import Stage

LIT_S = 0.15
_DARK_S = (0.55, 0.7)  # varied, so that the flashes fall at every phase of the amplifier's sampling
_SETTLING_S = 1.5


class FlashSettings(TaskSettings):
    flashes: int = Field(40, ge=8, le=1000, title="Flashes", description="More flashes give a more exact lag.")


def perform(stage: Stage, settings: FlashSettings, seed: int) -> None:
    chance = random.Random(seed)
    stage.show(BLANK, _SETTLING_S)
    for done in range(settings.flashes):
        if not stage.checkpoint(done, settings.flashes):
            break
        stage.show(BLANK, LIT_S, marker={"event": "flash", "trial": done + 1, "seconds": LIT_S})
        stage.show(BLANK, chance.uniform(*_DARK_S))
    stage.show(BLANK, _SETTLING_S)


PARADIGM = Paradigm(
    title="Timing test",
    summary="Flashes the photodiode patch.",
    settings=FlashSettings,
    perform=perform,
    seconds=lambda settings: 2 * _SETTLING_S + settings.flashes * (LIT_S + sum(_DARK_S) / 2),
    channels=(),
)
