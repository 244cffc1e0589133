"""Studies that stand apart from the sweeps. Run each as `python -m experiments.studies.NAME`."""
