"""A hint from another package, as it was written against format 1."""

from sympy_classic_rsolve import RecurrenceSolver


class GeometricSolver(RecurrenceSolver):
    priority = 1

    def _ratio(self, problem):
        (equation,), (unknown,) = problem.equations, problem.unknowns
        following = unknown.func(unknown.args[0] + 1)
        return -equation.diff(unknown) / equation.diff(following)

    def matches(self, problem):
        return (
            len(problem.constants) == 1
            and len(problem.init) <= 1
            and problem.options["direction"] == "forward"
            and problem.options["real"] in (True, False)
            and self._ratio(problem).is_number
        )

    def solve(self, problem):
        (n,) = problem.unknowns[0].args
        return problem.constants[0] * self._ratio(problem) ** n
