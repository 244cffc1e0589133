"""MATLAB functions as methods, run by Octave or by MATLAB."""
