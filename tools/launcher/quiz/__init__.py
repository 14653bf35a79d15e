"""The papers of `faultline quiz`: a file for each kind of problem, and for each kind of bank."""
