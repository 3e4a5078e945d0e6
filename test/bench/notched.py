"""The `notched-tension` example without a split, in FEniCSx 0.5 (Debian's python3-dolfinx).

    [mpirun -n 2] /usr/bin/python3 notched.py CASE.json cholmod|mumps|lagged [plain]

CASE.json holds the mesh and the example's parameters. The passes stop by the same test as Lamella's,
and have the same momentum unless `plain` is given. `lagged` preconditions CG with old factors.
"""
import json
import sys

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from petsc4py import PETSc

PASS_TOLERANCE, TOLERANCE, ROUGH, MOST_STALE_ITERATIONS = 1e-4, 1e-8, 1e-2, 8
TUNED = {"cffi_extra_compile_args": ["-O3", "-march=native"]}
comm = MPI.COMM_WORLD
with open(sys.argv[1]) as file:
    case = json.load(file)
solver, has_momentum = sys.argv[2], "plain" not in sys.argv[3:]

points = np.reshape(case["points"], (-1, 3))[:, :2]
cells = np.reshape(case["cells"], (-1, 3)).astype(np.int64)
if comm.rank > 0:
    points, cells = points[:0], cells[:0]
domain = mesh.create_mesh(comm, cells, points, ufl.Mesh(ufl.VectorElement("Lagrange", "triangle", 1)))
U, Z = fem.VectorFunctionSpace(domain, ("Lagrange", 1)), fem.FunctionSpace(domain, ("Lagrange", 1))
u, z = fem.Function(U), fem.Function(Z)
z.x.array[:] = 1

young, poisson, toughness, length = (case[key] for key in ("young", "poisson", "toughness", "length"))
mu, lam = young / (2 * (1 + poisson)), young * poisson / ((1 + poisson) * (1 - 2 * poisson))
dx = ufl.dx(metadata={"quadrature_degree": 2})


def work(a, b):
    return 2 * mu * ufl.inner(ufl.sym(ufl.grad(a)), ufl.sym(ufl.grad(b))) + lam * ufl.div(a) * ufl.div(b)


def compiled(form):
    return fem.form(form, jit_params=TUNED)


v, y, dz, factor = ufl.TestFunction(U), ufl.TestFunction(Z), ufl.TrialFunction(Z), 1e-6 + z**2
u_tangent = compiled(factor * work(ufl.TrialFunction(U), v) * dx)
u_residual = compiled(factor * work(u, v) * dx)
z_tangent = compiled(
    ((work(u, u) + toughness / length) * dz * y + toughness * length * ufl.dot(ufl.grad(dz), ufl.grad(y))) * dx
)


def assemble_vector(vector, form):
    with vector.localForm() as local:
        local.set(0)
    fem.petsc.assemble_vector(vector, form)
    vector.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)


def assemble_matrix(matrix, form, supports=()):
    matrix.zeroEntries()
    fem.petsc.assemble_matrix(matrix, form, list(supports))
    matrix.assemble()


def largest(array):
    return comm.allreduce(np.abs(array).max(), MPI.MAX)


ends = fem.locate_dofs_geometrical(U, lambda x: np.isclose(x[1], 0) | np.isclose(x[1], 1))
support = fem.dirichletbc(np.zeros(2), ends, U)
owned = U.dofmap.index_map.size_local
heights = U.tabulate_dof_coordinates()[:owned, 1]
top = 2 * np.flatnonzero(np.isclose(heights, 1)) + 1
fixed = (2 * ends[ends < owned, None] + [0, 1]).ravel()
stiffness, forces = fem.petsc.create_matrix(u_tangent), fem.petsc.create_vector(u_residual)
stiffness.setOption(PETSc.Mat.Option.SPD, True)
residual, change = forces.duplicate(), forces.duplicate()
u_solver = PETSc.KSP().create(comm)
u_solver.setOperators(stiffness)
u_solver.setType("cg" if solver == "lagged" else "preonly")
u_solver.setNormType(PETSc.KSP.NormType.UNPRECONDITIONED if solver == "lagged" else PETSc.KSP.NormType.NONE)
u_solver.getPC().setType("cholesky")
u_solver.getPC().setFactorSolverType("mumps" if solver == "mumps" or comm.size > 1 else "cholmod")
peak_scale = 0


def solve_displacement(is_rough):
    global peak_scale
    z.x.scatter_forward()
    u.x.scatter_forward()
    assemble_vector(forces, u_residual)
    forces.copy(residual)
    residual.array[fixed] = 0
    size, scale = residual.norm(), max(peak_scale, forces.norm())
    if size <= TOLERANCE * scale:
        return
    assemble_matrix(stiffness, u_tangent, [support])
    u_solver.setTolerances(rtol=ROUGH if is_rough else TOLERANCE * scale / size)
    is_fresh = 0 < u_solver.getIterationNumber() <= MOST_STALE_ITERATIONS
    u_solver.getPC().setReusePreconditioner(solver == "lagged" and is_fresh)
    u_solver.solve(residual, change)
    u.vector.axpy(-1, change)
    u.x.scatter_forward()


# The problem for z is quadratic, so one matrix gives its residual too.
z_load = compiled(toughness / length * y * dx)
z_matrix, z_right = fem.petsc.create_matrix(z_tangent), fem.petsc.create_vector(z_load)
assemble_vector(z_right, z_load)
lower, upper, found = (z_matrix.createVecRight() for _ in range(3))
lower.set(0)


def z_residual(_, x, target):
    z_matrix.mult(x, target)
    target.axpy(-1, z_right)


z_solver = PETSc.SNES().create(comm)
z_solver.setType("vinewtonrsls")
z_solver.setFunction(z_residual, z_matrix.createVecLeft())
z_solver.setJacobian(lambda *_: None, z_matrix)
options = PETSc.Options()
options["snes_linesearch_type"] = "basic"
options["ksp_type"], options["ksp_rtol"] = "cg", ROUGH
options["pc_type"], options["sub_pc_type"] = "bjacobi", "icc"
z_solver.setFromOptions()
z_tolerance = TOLERANCE * z_right.sum() / case["steps"]


def solve_crack(is_rough):
    assemble_matrix(z_matrix, z_tangent)
    found.array[:] = z.x.array[:owned]
    z_solver.setTolerances(rtol=0, stol=0, atol=z_tolerance, max_it=1 if is_rough else 200)
    z_solver.setVariableBounds(lower, upper)
    z_solver.solve(None, found)
    if not is_rough and z_solver.getConvergedReason() < 0:
        sys.exit(f"The solve for z failed for the reason {z_solver.getConvergedReason()}.")
    z.x.array[:owned] = found.array


def repeat_passes():
    own = z.x.array[:owned]
    previous, count, moved, run, is_done = own.copy(), 1, np.inf, 0, False
    while not is_done:
        count += 1
        is_rough = count > 2 and moved > PASS_TOLERANCE
        start = own.copy()
        solve_crack(is_rough)
        moved = largest(own - start)
        is_settling = moved <= PASS_TOLERANCE
        is_done = is_settling and not is_rough
        is_aligned = comm.allreduce(np.dot(own - start, own - previous)) > 0
        run = run + 1 if has_momentum and is_aligned and not is_settling else 0
        step, previous = own - previous, own.copy()
        own[:] = np.clip(own + max(0, (run - 1) / (run + 2)) * step, 0, upper.array)
        solve_displacement(not is_settling)
    return count


curve, passes, last = [], 0, u.x.array.copy()
for index in range(1, case["steps"] + 1):
    upper.array[:] = z.x.array[:owned]
    u.x.array[:], last = 2 * u.x.array - last, u.x.array.copy()
    u.x.array[top] = case["pull"] * index / case["steps"]
    solve_displacement(False)
    passes += repeat_passes()
    assemble_vector(forces, u_residual)
    peak_scale = max(peak_scale, forces.norm())
    curve.append(comm.allreduce(forces.array[top].sum()))
if comm.rank == 0:
    print(json.dumps({"forces": curve, "passes": passes}))
