"""The second step of a session: is the signal good enough?"""
