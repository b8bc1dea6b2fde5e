"""The sources that evokelab serves itself, as LSL streams like any amplifier's."""
