"""HiGHS and SCIP behind one interface."""
