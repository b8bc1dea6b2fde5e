"""The shared runner: frames, keys, sound and markers."""
