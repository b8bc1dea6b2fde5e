"""Plans, runs and watches one session, with no Qt. Private."""
