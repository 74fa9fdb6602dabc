"""Solves an exported file with each outside solver. The solution file lands beside it."""

import re
import subprocess

from support import require

SOLVERS = ["glpk", "cbc", "highs", "scip"]


def solution_file(path, solver):
    return path.with_name(f"{path.name}.{solver}.sol")


def optimum(path, solver):
    """The optimal value, or "infeasible"."""
    return {"glpk": _glpk, "cbc": _cbc, "highs": _highs, "scip": _scip}[solver](path, solution_file(path, solver))


def _glpk(path, out):
    flag = "--lp" if ".lp" in path.suffixes else "--freemps"
    done = subprocess.run([require("glpsol"), flag, path, "-w", out], capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stdout
    if re.search("NO (PRIMAL |INTEGER )?FEASIBLE", done.stdout):
        return "infeasible"
    assert "OPTIMAL" in out.read_text(), done.stdout
    return float(re.search(r"^s .* (\S+)$", out.read_text(), re.MULTILINE)[1])


def _cbc(path, out):
    done = subprocess.run([require("cbc"), path, "solve", "solu", out], capture_output=True, text=True, timeout=60)
    assert not re.search(r"[1-9]\d* errors|ERROR|Invalid|###", done.stdout), done.stdout
    heading = out.read_text().splitlines()[0]
    if "nfeasible" in heading:
        return "infeasible"
    assert heading.startswith("Optimal"), done.stdout
    return float(heading.split()[-1])


def _highs(path, out):
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    highs.writeSolution(str(out), 0)
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return "infeasible"
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value


def _scip(path, out):
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.setParam("limits/gap", 1e-6)
    model.optimize()
    if model.getStatus() == "infeasible":
        return "infeasible"
    assert model.getStatus() in ("optimal", "gaplimit")
    model.writeBestSol(str(out))
    return model.getObjVal()
