"""The base of all typed settings in the analysis."""

from pydantic import BaseModel, ConfigDict


class Settings(BaseModel):
    """Give each field a title (with its unit), a description and bounds: forms and help are made from them."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
