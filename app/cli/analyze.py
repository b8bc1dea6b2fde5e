def command() -> None:
    """Analyse a session."""
