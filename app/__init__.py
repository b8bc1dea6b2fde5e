"""The evokelab program: commands, acquisition and the window. Every module in here is private."""
