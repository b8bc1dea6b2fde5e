"""The alarms that stand."""

from app.ui.banner import Banner
from app.ui.bench import Bench


class AlarmLine(Banner):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._bench = bench
        bench.happened.connect(self._follow)

    def _follow(self) -> None:
        self.say("\n".join(self._bench.alarms.values()), "alarm")
