"""exp(5 pi y) sin(5 pi x) to a relative nodal error of 1e-9 in FEniCSx 0.5, for each degree.

The time runs from the mesh to the solution, with the forms already compiled.
"""
import json
import time

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI


def exact(x):
    return np.exp(5 * np.pi * x[1]) * np.sin(5 * np.pi * x[0])


def solve(degree, cells, solver):
    started = time.perf_counter()
    domain = mesh.create_unit_square(MPI.COMM_WORLD, cells, cells, mesh.CellType.quadrilateral)
    space = fem.FunctionSpace(domain, ("Lagrange", degree))
    given = fem.Function(space)
    given.interpolate(exact)
    domain.topology.create_connectivity(1, 2)
    edge = fem.locate_dofs_topological(space, 1, mesh.exterior_facet_indices(domain.topology))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    dx = ufl.dx(metadata={"quadrature_degree": 2 * degree})
    found = fem.petsc.LinearProblem(
        ufl.inner(ufl.grad(u), ufl.grad(v)) * dx,
        fem.Constant(domain, 0.0) * v * dx,
        [fem.dirichletbc(given, edge)],
        petsc_options={"ksp_type": "preonly", "pc_type": "cholesky", "pc_factor_mat_solver_type": solver},
        jit_params={"cffi_extra_compile_args": ["-O3", "-march=native"]},
    ).solve()
    seconds = time.perf_counter() - started
    error = np.abs(found.x.array - given.x.array).max() / np.exp(5 * np.pi)
    return {"seconds": seconds, "error": error, "unknowns": len(found.x.array) - len(edge)}


rows = []
for degree in (6, 8, 9, 10, 11, 12, 14):
    cells = next(n for n in range(1, 99) if solve(degree, n, "cholmod")["error"] < 1e-9)
    medians = [
        sorted((solve(degree, cells, solver) for _ in range(7)), key=lambda run: run["seconds"])[3]
        for solver in ("cholmod", "mumps")
    ]
    rows.append({"name": f"FEniCSx, degree {degree}", "cells": cells, **min(medians, key=lambda run: run["seconds"])})
print(json.dumps(rows))
