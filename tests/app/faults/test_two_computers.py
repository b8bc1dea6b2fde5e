"""A rig of two computers: two network namespaces with a cable between them, other names and other clocks."""

import re
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from analysis.io.readers import load
from benchmarks.amplifier import Design, placement_errors
from tests.app.lab import family, gone, namespaces, stimuli_on_disk, stored, until

pytestmark = [pytest.mark.live, pytest.mark.timeout(400)]

CLOCK_AHEAD = 5000


class Computer:
    def __init__(self, lab, name, maker):
        script = f"hostname {name} && ip link set lo up && echo up && read _"
        self.holder = lab.enter_context(
            subprocess.Popen([*maker, "sh", "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        )
        if not self.holder.stdout.readline():
            pytest.skip("a network namespace cannot be set up here")
        self.shell = ("nsenter", f"--target={self.holder.pid}", "--user", "--net", "--uts", "--preserve-credentials")
        self.as_installed = (*self.shell, "env", "-u", "LSLAPICFG", "-u", "EVOKELAB_LAB_NETWORK")

    def ip(self, *commands):
        for command in commands:
            if subprocess.run([*self.shell, "ip", *command.split()]).returncode:
                pytest.skip(f"`ip {command}` fails here")


@pytest.fixture
def rig(lab):
    namespaces("--net", "--uts", "--time")
    desk = Computer(lab, "desk", namespaces("--net", "--uts"))
    booth = Computer(lab, "booth", (*desk.shell, "unshare", "--net", "--uts"))
    desk.ip(f"link add name cable type veth peer name cable netns {booth.holder.pid}")
    for number, computer in enumerate((desk, booth), 1):
        computer.ip(f"addr add 10.9.0.{number}/24 dev cable", "link set cable up", "route add default dev cable")
    return desk, booth


def test_the_task_runs_on_one_computer_and_is_recorded_on_the_other(lab, rig):
    desk, booth = rig
    design = Design()
    lab.amplifier(design, desk.as_installed)
    lab.amplifier(replace(design, began=design.began - 1000), booth.as_installed)  # another room's, of the same name
    task_pc = lab.command(
        "task-pc", wrapper=(*booth.as_installed, "unshare", "--time", "--fork", f"--monotonic={CLOCK_AHEAD}")
    )
    here, everywhere = (
        lab.command("stream", "--list", *more, wrapper=desk.as_installed) for more in ((), ["--network"])
    )
    assert here.status() == everywhere.status() == 0
    assert re.findall(r" on (\w+) ", here.output) == ["desk"]
    assert re.findall(r" on (\w+) ", everywhere.output) == ["booth", "desk"]

    task_pc.await_text("Waiting")
    code = re.search(r"code: (\S+)", task_pc.output)[1]
    blind = (*desk.as_installed, "env", "-u", "DISPLAY")
    run = lab.run(f"lsl:{design.name}@desk", "--task-pc", code.lower(), repeats=7, wrapper=blind)
    until(lambda: stimuli_on_disk(lab.session_folder) >= 3 or run.process.poll())
    booth.ip("link set cable down")
    run.await_text("ALARM: The task's computer does not answer")
    task_pc.await_text("paused")
    booth.ip("link set cable up", "route add default dev cable")
    assert run.status() == 0, run.output
    task_pc.await_text("Waiting", times=2)

    recording, session = load(lab.session_folder), stored(lab.session_folder)
    assert (session["source"]["host"], session["monitor"]["computer"]) == ("desk", "booth")
    assert {"pause", "resume", "end"} <= {marker.label for marker in recording.markers}
    assert placement_errors(recording, design, CLOCK_AHEAD) == pytest.approx(np.zeros(35), abs=0.002)
    assert "does not answer" in (lab.session_folder / "analysis" / "report.html").read_text()

    processes = family(task_pc.process.pid)[1:]
    processes[0].terminate()
    until(lambda: gone(processes))
    assert task_pc.status() == 0
