"""Session folders, readers and export. Private."""
