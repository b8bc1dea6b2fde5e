"""The third step of a session: the task runs and is recorded."""
