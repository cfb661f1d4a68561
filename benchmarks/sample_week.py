"""Plan the synthetic week again, after a change to its days or rules: python -m benchmarks.sample_week"""

import json

from elv_core.office.history.sample_week import ROUTES_FILE, sample_problems
from elv_core.solvers import solve
from elv_core.solvers.contract import Options


def main() -> None:
    routes = {str(date): solve(problem, Options(time_limit=5)).routes for date, problem in sample_problems().items()}
    days = (f'"{date}": {json.dumps(day)}' for date, day in routes.items())
    ROUTES_FILE.write_text("{\n" + ",\n".join(days) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
