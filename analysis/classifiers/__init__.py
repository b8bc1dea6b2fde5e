"""scikit-learn estimators. Private."""
