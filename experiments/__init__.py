"""Scenarios, sweeps, figures and the `ppbss` command. Its public interface is the command."""
