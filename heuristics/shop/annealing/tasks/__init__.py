"""Annealing over the places of single tasks, runs and jobs on their machines."""
