"""The first step of a session: participant, task and source."""
