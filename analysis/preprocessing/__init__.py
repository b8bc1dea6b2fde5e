"""From continuous signal to clean trials. Private."""
