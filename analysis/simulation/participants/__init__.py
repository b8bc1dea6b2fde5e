"""One virtual participant for each paradigm."""
