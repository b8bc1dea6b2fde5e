"""What session.json says of a live session."""

from typing import Any

from analysis.io.session import new_session
from app.acquisition.monitor import LiveMonitor
from app.rig import rig_facts
from app.session.connection import Connection
from app.session.plan import SessionPlan


def device_fields(monitor: LiveMonitor) -> dict[str, Any]:
    profile = monitor.profile
    return {"labels": profile.labels or None, "units": profile.unit, "microvolts_per_unit": profile.count_size}


def describe_session(plan: SessionPlan, connection: Connection, display: dict[str, Any], **rest: Any) -> dict[str, Any]:
    stream = connection.monitor.stream
    source: dict[str, Any] = {
        "spec": plan.source,
        "simulated": stream.simulated,
        "name": stream.name,
        "host": stream.host,
        "source_id": stream.source_id,
        "also_recorded": [other.title for other in connection.others],
        **device_fields(connection.monitor),
        "warnings": _overrides(rest.get("checklist", {})),
    }
    session = new_session(
        subject=plan.subject,
        paradigm=plan.paradigm,
        seed=plan.seed,
        settings=dict(plan.settings),
        conditions=plan.conditions,
        source=source,
        monitor=display,
        rig=rig_facts(plan, stream, display),
        **rest,
    )
    if inherited := connection.served.get("inherited"):
        session.update({key: inherited[key] for key in ("conditions", "monitor", "rig")})
        source.update(breaks=inherited["breaks"], warnings=[*source["warnings"], *inherited["warnings"]])
        if inherited["task"]:
            session["settings"]["task"] = inherited["task"]
    return session


def _overrides(checklist: dict[str, Any]) -> list[str]:
    failed = [check for check in checklist.get("checks", []) if check["state"] == "failed"]
    return [f"The session was started despite a failed check. {check['name']}: {check['message']}" for check in failed]
