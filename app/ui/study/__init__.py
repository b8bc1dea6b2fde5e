"""The window's home: the sessions of a study."""
