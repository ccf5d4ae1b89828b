import os
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

# The tests' matrices are small, and threads only fight over them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def shared():
    """The folder of third-party data and reference values, which is not part of the project."""
    folder = Path(os.environ.get("TEXTDSGE_REFERENCE", Path(__file__).parents[2] / "shared"))
    if not (folder / "data").is_dir():
        pytest.skip("third-party data not present")
    return folder


@pytest.fixture
def serve(monkeypatch):
    """Starts a loopback server and gives its address.

    `answer(request)` gets the handler, with its `body` read. It returns (status, headers, content),
    or None if it has written to `request.wfile` itself.
    """
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    servers = []

    def start(answer):
        class Handler(BaseHTTPRequestHandler):
            def respond(self):
                self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                with suppress(ConnectionError):  # the client may have given up
                    if reply := answer(self):
                        status, headers, content = reply
                        self.send_response(status)
                        for name, value in {"Content-Length": len(content), **headers}.items():
                            self.send_header(name, str(value))
                        self.end_headers()
                        self.wfile.write(content)

            do_GET = do_POST = respond

            def log_message(self, *arguments):
                pass

        servers.append(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=servers[-1].serve_forever, args=(0.01,), daemon=True).start()
        return f"http://127.0.0.1:{servers[-1].server_port}"

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture(scope="session")
def two_shocks():
    """A small model, and `simulate(theta, periods, rng)` for its observables and shocks."""
    import numpy as np

    import textdsge

    def simulate(theta, periods, rng):
        rho, *sd = theta
        shocks = rng.normal(size=(periods, 2)) * sd
        x, state = np.empty(periods), rng.normal() * sd[0] / np.sqrt(1 - rho**2)
        for t in range(periods):
            x[t] = state = rho * state + shocks[t, 0]
        exact = np.column_stack([x, x / (1 - 0.5 * rho) + shocks[:, 1]])
        return exact + rng.normal(size=(periods, 2)) * [0.7, 1.5], shocks

    return textdsge.load_model(Path(__file__).parent / "data/models/two_shocks.mod"), simulate


@pytest.fixture(scope="session")
def small_sample(two_shocks):
    """Observables, and three series of which the first two load on one shock each."""
    import numpy as np
    import pandas as pd

    rng = np.random.default_rng(0)
    values, shocks = two_shocks[1]([0.6, 0.5, 2.0], 80, rng)
    series = shocks @ [[2.0, 0, 0], [0, -0.5, 0]] + rng.normal(scale=0.5, size=(80, 3)) + 1
    for t in range(1, 80):
        series[t] += 0.4 * series[t - 1]
    quarters = pd.period_range("2000Q1", periods=80, freq="Q")
    return pd.DataFrame(values, quarters, ["x", "z"]), pd.DataFrame(series, quarters, list("abc"))


@pytest.fixture(scope="session")
def simulate_solution():
    """`simulate(solution, observables, quarters, rng, state)`: the data, and the last state.

    Without a `state`, which is a deviation from the steady state, it starts from a stationary draw.
    """
    import numpy as np
    import pandas as pd
    from scipy.linalg import solve_discrete_lyapunov

    def simulate(solution, observables, quarters, rng, state=None):
        def draws(covariance, size=None):
            return rng.multivariate_normal(np.zeros(len(covariance)), covariance, size, "ignore")

        if state is None:
            noise = solution.impact @ solution.shock_covariance @ solution.impact.T
            state = draws(solve_discrete_lyapunov(solution.transition, noise))
        rows = solution.mean + draws(solution.error_covariance, len(quarters))
        for row, shock in zip(rows, draws(solution.shock_covariance, len(quarters)), strict=True):
            row += solution.measurement @ state + solution.direct @ shock
            state = solution.transition @ state + solution.impact @ shock
        return pd.DataFrame(rows, quarters, observables), state

    return simulate


@pytest.fixture(scope="session")
def signs(tmp_path_factory):
    """The data fix a^2 near one, and the prior gives a = 1 one log point more than a = -1."""
    import numpy as np
    import pandas as pd

    import textdsge

    path = tmp_path_factory.mktemp("model") / "sign.mod"
    path.write_text(
        "var y; varexo e; parameters a; a = 1; model(linear); y = a*e; end; shocks; var e = 1; "
        "var y = 1e-4; end; varobs y; estimated_params; a, normal_pdf, 0.5, 1; end;"
    )
    rng = np.random.default_rng(0)
    y = rng.normal(size=(150, 1))
    y /= np.sqrt((y**2).mean())
    series = pd.DataFrame(y * [1, -2, 0] + rng.normal(size=(150, 3)) + 3, columns=list("abc"))
    return textdsge.load_model(path), pd.DataFrame(y, columns=["y"]), series
