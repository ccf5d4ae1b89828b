"""MATLAB functions that give a steady state, read as formulas and never run."""
