"""Tests what solvers and people claim: verification, certificates, conflicts and claims."""
