"""The participant's monitor, and what is wired to it."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Corner = Literal["off", "top-left", "top-right", "bottom-left", "bottom-right"]


class DisplaySettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    screen: int = Field(1, ge=1, le=16, title="Monitor", description="Which monitor shows the task, counted from 1.")
    full_screen: bool = Field(
        True, title="Full screen", description="Full screen gives the best timing. A window is for trying things out."
    )
    window_share: float = Field(
        0.75,
        ge=0.2,
        le=1,
        title="Window size (share of the monitor)",
        description="The window's width and height as a share of the monitor's, when not in full screen.",
    )
    monitor_width_cm: float = Field(
        53,
        ge=10,
        le=1000,
        title="Monitor width (cm)",
        description="The width of the whole lit area, measured with a ruler. A 24-inch monitor is about 53 cm wide.",
    )
    distance_cm: float = Field(
        60, ge=20, le=1000, title="Viewing distance (cm)", description="From the participant's eyes to the monitor."
    )
    photodiode: Corner = Field(
        "off",
        title="Photodiode patch",
        description="The corner in which a square turns white with each stimulus, for a light sensor.",
    )
    trigger_port: str = Field(
        "",
        max_length=200,
        title="Trigger port",
        description="A serial port, such as COM3 or /dev/ttyUSB0, that gets one byte at each stimulus. Empty for none.",
    )
    trigger_baud: int = Field(
        115200, ge=300, le=4_000_000, title="Trigger port speed (baud)", description="As the trigger box expects it."
    )
