"""The timing test: how long light follows its marker on this rig."""
