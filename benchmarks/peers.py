"""Time another Python package on a Dynare model, on one core, in that package's own interpreter.

    PEER_PYTHON benchmarks/peers.py PEER MODEL.mod REQUEST.json

The request holds `data` (a CSV of observables), `parameters` (with `stderr_<name>` for standard
deviations), `seconds` (a cap on the posterior's processor time; 0 skips it) and `draws_file`.
One line of JSON is printed. A posterior starts at the request's parameters and uses up its cap;
its draws after burn-in are saved as (chains, draws, parameters), in `estimated_params` order.
If the cap is too short to leave any, `posterior_seconds` is null and nothing is saved.

Install `puremacro[accel]`, `dsgelab[symbolic]`, `pydsge`, or `gEconpy` with `nutpie` and `jax`.
gEconpy 2.2.0 also needs `sympytensor<2.2` and `matplotlib<3.11`, which it does not declare.
"""

import os

# These are read once, when the libraries load.
os.environ.update(
    OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1", NUMBA_NUM_THREADS="1"
)

import argparse
import contextlib
import importlib.metadata
import json
import math
import re
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy import optimize, special

CHAINS = 2  # the fewest that R-hat can compare, so the least spent on burn-in
BURN_IN = 0.2
FEWEST_DRAWS = 10
FUNCTIONS = {"exp": math.exp, "log": math.log, "sqrt": math.sqrt}
NAME = r"\b[A-Za-z_]\w*"

Values = dict[str, float]
Density = Callable[[np.ndarray], float]


class Unable(Exception):
    """The peer cannot do what was asked, for the reason given."""


@dataclass
class Prior:
    lower: float
    upper: float
    shape: str
    mean: float
    sd: float


@dataclass
class Peer:
    """A loaded model. Vectors follow `estimated_params`; `sample` takes a processor deadline."""

    likelihood: Density
    gradient: Callable[[np.ndarray], object] | None
    sample: Callable[[float], np.ndarray]
    remark: str


class ModelFile:
    """The little of a `.mod` file that is needed to hand it to a peer."""

    def __init__(self, path: Path, point: Values) -> None:
        self.text = re.sub(r"/\*.*?\*/|(//|%)[^\n]*", "", path.read_text("latin-1"), flags=re.S)
        self.linear = bool(re.search(r"\bmodel\s*\(\s*linear", self.text))
        self.variables, self.shocks = self.declared("var"), self.declared("varexo")
        self.observed = self.declared("varobs")
        self.priors: dict[str, Prior] = {}
        for line in self.block("estimated_params"):
            name, _, lower, upper, shape, mean, sd = (part.strip() for part in line.split(","))
            self.priors[name.replace(" ", "_")] = Prior(
                float(lower),
                float(upper),
                shape.lower().removesuffix("_pdf"),
                float(mean),
                float(sd),
            )
        self.start = np.array([point[name] for name in self.priors])
        numbers = dict(re.findall(rf"({NAME})\s*=\s*([-+.\de]+)\s*;", self.before_model()))
        numbers |= point
        self.values = {n: float(numbers[n]) for n in self.declared("parameters") if n in numbers}
        self.steady = dict(map(sides, self.block("steady_state_model")))
        # The suffix keeps names such as `lambda` clear of Python's keywords.
        program = "\n".join(f"{name} = {value}" for name, value in self.steady.items())
        program = re.sub(NAME, r"\g<0>_", program).replace("^", "**")
        self.program = compile(program, "steady_state_model", "exec")

    def before_model(self) -> str:
        return re.split(r"\bmodel\s*[(;]", self.text)[0]

    def declared(self, keyword: str) -> list[str]:
        names = re.findall(rf"\b{keyword}\s([^;]*);", self.text)[0]
        return re.findall(NAME, re.sub(r"\$.*?\$|\(.*?\)", "", names))

    def block(self, keyword: str) -> list[str]:
        bodies = re.findall(rf"\b{keyword}\s*(?:\(\w*\))?\s*;(.*?)\bend\s*;", self.text, re.S)
        return [" ".join(line.split()) for line in "".join(bodies).split(";") if line.strip()]

    def option(self, name: str, default: int) -> int:
        found = re.search(rf"\bestimation\s*\([^;]*\b{name}\s*=\s*(\d+)", self.text)
        return int(found[1]) if found else default

    def steady_state(self, parameters: Values) -> Values:
        """Everything that `steady_state_model` assigns, parameters included."""
        scope = {f"{name}_": value for name, value in (FUNCTIONS | parameters).items()}
        exec(self.program, scope)
        return {name: scope[f"{name}_"] for name in self.steady}

    def linear_equations(self) -> tuple[dict[str, str], list[str]]:
        """The `#` definitions and the equations, for the peers that have their own language."""
        if not self.linear or any(f"stderr_{name}" in self.priors for name in self.observed):
            raise Unable(
                "It reads no .mod file, and this script translates only linear models without "
                "measurement errors."
            )
        lines = [re.sub(r"\[.*?\]", "", line).strip() for line in self.block("model")]
        definitions = dict(sides(line[1:]) for line in lines if line.startswith("#"))
        return definitions, [line for line in lines if not line.startswith("#")]


def sides(equation: str) -> tuple[str, str]:
    left, right = equation.split("=")
    return left.strip(), right.strip()


def median_seconds(function: Callable[[np.ndarray], object], point: np.ndarray) -> float:
    function(point)  # compile, and warm the caches
    times: list[float] = []
    while len(times) < 3 or (len(times) < 50 and sum(times) < 1):
        moved = point * (1 + 1e-9 * (len(times) + 1))  # so that no cached solution is reused
        began = time.process_time()
        function(moved)
        times.append(time.process_time() - began)
    return float(np.median(times))


def affordable(deadline: float, seconds_each: float) -> int:
    count = int((deadline - time.process_time()) / seconds_each)
    if count < 2 * FEWEST_DRAWS:
        raise Unable("the cap left no time for draws")
    return count


def tuned_proposal(
    density: Density, model: ModelFile, hessian: Callable[..., np.ndarray], deadline: float
) -> tuple[np.ndarray, np.ndarray, int]:
    """The mode, the inverse Hessian there, and the length of chain that the cap still allows.

    The peers' own drivers cannot be stopped at a deadline, and search for longer: one does not
    scale its parameters, and the other always adds up to 20,000 simplex steps.
    """
    cost = median_seconds(density, model.start)
    spare = deadline - time.process_time() - 2 * len(model.start) ** 2 * cost
    if spare < 0:
        raise Unable("the Hessian alone would pass the cap")
    scale = np.array([min(p.sd, abs(p.mean) or p.sd) for p in model.priors.values()])
    bounds = np.array([(p.lower, p.upper) for p in model.priors.values()])
    # Leave room for the Hessian's steps.
    bounds += np.minimum(3e-4, abs(bounds - model.start[:, None]) / 2) * [1, -1]
    # A mild penalty and a small first step keep the line search from ending where it began.
    worst = density(model.start) - 1000
    found = optimize.minimize(
        lambda scaled: -max(worst, density(scaled * scale)) / 1000,
        model.start / scale,
        method="L-BFGS-B",
        bounds=bounds / scale[:, None],
        options={"maxfun": int(spare / 2 / cost), "ftol": 1e-6, "maxcor": 30},
    )
    mode = found.x * scale
    curvature = -hessian(density, mode) * np.outer(scale, scale)
    if not np.isfinite(curvature).all():
        raise Unable("the mode search ended on a bound")
    # A search that was cut short can leave directions flatter than the prior, or convex.
    roots, vectors = np.linalg.eigh(curvature)
    covariance = (vectors / np.maximum(abs(roots), 0.25)) @ vectors.T * np.outer(scale, scale)
    return mode, covariance, affordable(deadline, CHAINS * cost)


def load_puremacro(model: ModelFile, data: np.ndarray) -> Peer:
    from puremacro.dsge import load_mod, sw07_observation, sw07_priors
    from puremacro.dsge._gradients import log_posterior_and_gradient
    from puremacro.dsge.build import _make_observation_eq
    from puremacro.dsge.estimate import _make_neg_log_posterior
    from puremacro.dsge.priors import log_prior
    from puremacro.mcmc import random_walk_metropolis
    from puremacro.numerics import numerical_hessian

    # It refuses a file that leaves parameters to estimated_params or to steady_state_model.
    derived = {
        n: v for n, v in model.steady_state(model.values).items() if n not in model.variables
    }
    derived = {n: v for n, v in derived.items() if n in model.declared("parameters")}
    head = model.before_model()
    assigned = "".join(f"{n} = {v!r};\n" for n, v in (model.values | derived).items())
    solved = load_mod(head + assigned + model.text[len(head) :])
    specs, priors = solved._estimated_params.specs, solved._estimated_params.priors()
    names = list(priors)
    build = _make_observation_eq(solved, specs, model.observed)
    options = {
        "presample": model.option("presample", 0),
        "lik_init": "diffuse" if model.option("lik_init", 1) == 2 else "stationary",
    }
    negative = _make_neg_log_posterior(data, build, priors, names, None, **options)
    remark = "Reads the file once every parameter is assigned"

    short = [name.removeprefix("stderr_") for name in model.priors]
    if set(short) == set(sw07_priors.PRIORS):
        order = ["dy", "dc", "dinve", "dw", "labobs", "pinfobs", "robs"]
        columns = data[:, [model.observed.index(name) for name in order]]

        def build_own(values: Values) -> Any:
            renamed = {new: values[old] for new, old in zip(short, names, strict=True)}
            return sw07_observation.make_state_space(model.values | renamed)

        own = _make_neg_log_posterior(columns, build_own, priors, names, None, **options)
        if median_seconds(own, model.start) < median_seconds(negative, model.start):
            negative, remark = own, "Uses its own, faster copy of the model"

    def likelihood(point: np.ndarray) -> float:
        return -negative(point) - log_prior(dict(zip(names, point, strict=True)), priors)

    structural = [i for i, spec in enumerate(specs) if spec.kind == "param"]
    chosen = {names[i]: priors[names[i]] for i in structural}

    def gradient(point: np.ndarray) -> np.ndarray:
        value, slope = log_posterior_and_gradient(
            point[structural], list(chosen), solved, data, model.observed, chosen
        )
        if not np.isfinite(value):
            raise Unable("Its gradient failed at these parameters.")
        return slope

    def density(point: np.ndarray) -> float:
        return -negative(point)

    def sample(deadline: float) -> np.ndarray:
        if derived:
            raise Unable("its draws do not update the parameters that steady_state_model sets")
        mode, covariance, length = tuned_proposal(density, model, numerical_hessian, deadline)
        proposal, burn = 2.38**2 / len(mode) * covariance, int(BURN_IN * length)
        runs = [
            random_walk_metropolis(
                density, mode, proposal, length - burn, seed=seed, adapt_burnin=burn
            )
            for seed in range(CHAINS)
        ]
        return np.array([run["chain"] for run in runs])

    remark += "; random-walk Metropolis; the gradient leaves out the standard deviations"
    return Peer(likelihood, gradient, sample, remark)


def load_dsgelab(model: ModelFile, data: np.ndarray) -> Peer:
    import dsgelab
    from dsgelab.estimation import hessian, metropolis_hastings

    # It refuses measurement errors in `shocks`, but takes them from `estimated_params`.
    errors = rf"\bvar\s+({'|'.join(model.observed)})\s*;\s*stderr[^;]*;"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.mod"
        path.write_text(re.sub(errors, "", model.text))
        read = dsgelab.from_mod(path)

    def steady_state(parameters: Values) -> Any:
        """Its hook for closed forms; by default it parses the block again at every draw."""
        steady = model.steady_state(parameters)
        parameters.update({name: steady[name] for name in steady if name in parameters})
        levels = read.full_guess(steady)
        parameters.update({f"STEADY_STATE_{name}": levels[name] for name in read.steady_operators})
        return dsgelab.analytic_steady_state(read.model, parameters, levels, tol=1e-7)

    problem = read.estimation_problem(data, steady_fn=steady_state)

    def sample(deadline: float) -> np.ndarray:
        mode, covariance, length = tuned_proposal(problem.log_posterior, model, hessian, deadline)
        return metropolis_hastings(
            problem,
            SimpleNamespace(x=mode, covariance=covariance),
            draws=length,
            chains=CHAINS,
            scale=2.38 / math.sqrt(len(mode)),
            burn=BURN_IN,
        ).chains

    remark = "Reads the file, but ignores lik_init and the priors' bounds; random-walk Metropolis"
    return Peer(problem.log_likelihood, None, sample, remark)


def load_pydsge(model: ModelFile, data: np.ndarray) -> Peer:
    definitions, equations = model.linear_equations()

    import emcee
    import pandas as pd
    import yaml
    from dime_sampler import DIMEMove
    from pydsge import DSGE

    # It insists on one constraint, which its linear filter never lets bind.
    # That must be a static equation, for a variable that another equation uses.
    constraint = next(
        line
        for line in equations
        if sides(line)[0] in model.variables
        and not re.search(r"\w\([-+]?\d+\)", line)
        and re.findall(NAME, " ".join(equations)).count(sides(line)[0]) > 1
    )
    shapes = {"inv_gamma": "inv_gamma_dynare"}
    point = dict(zip(model.priors, model.start.tolist(), strict=True))
    document = {
        "declarations": {"name": "model", "variables": model.variables},
        "equations": {
            "model": [line for line in equations if line != constraint],
            "constraint": [constraint],
            "observables": {
                f"seen_{name}": f"{name} + {model.steady.get(name, 0)}" for name in model.observed
            },
        },
        "calibration": {
            "parameters": model.values | point | {"x_bar": -1.0},
            "parafunc": definitions,
            "covariances": {name: f"stderr_{name}" for name in model.shocks},
        },
        "estimation": {
            "prior": {
                name: [point[name], p.lower, p.upper, shapes.get(p.shape, p.shape), p.mean, p.sd]
                for name, p in model.priors.items()
            }
        },
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.yaml"
        path.write_text(yaml.safe_dump(document, sort_keys=False, width=math.inf))
        read = DSGE.read(str(path))
    dates = pd.date_range("1950", periods=len(data), freq="QS")  # it wants dates, and uses none
    read.load_data(pd.DataFrame(data, dates, read.observables))
    read.prep_estim(linear=True, ncores=0, seed=0, dry_run=False, verbose=False)
    read.filter.R = np.zeros((data.shape[1], data.shape[1]))

    def likelihood(point: np.ndarray) -> float:
        return read.llike(point, read.par_fix.copy(), True, False, 0)

    def sample(deadline: float) -> np.ndarray:
        # Its `mcmc` wraps this same sampler and move, but cannot be stopped at a deadline.
        size = len(model.start)
        sampler = emcee.EnsembleSampler(4 * size, size, read.lprob, moves=DIMEMove())
        noise = np.random.default_rng(0).standard_normal((4 * size, size))
        # Storage is set aside at once; the margin is for proposals that the prior rejects cheaply.
        most = affordable(deadline, size * median_seconds(read.lprob, model.start))
        for _ in sampler.sample(model.start * (1 + 0.005 * noise), iterations=most):
            if time.process_time() > deadline:
                break
        if sampler.iteration < 2 * FEWEST_DRAWS:
            raise Unable("the cap left no time for draws")
        # With no mode search, the ensemble needs a longer burn-in to move and spread out.
        return sampler.get_chain(discard=sampler.iteration // 2).swapaxes(0, 1)

    remark = (
        "Translated to its YAML, without presample, lik_init or the priors' bounds; "
        "the chains are the walkers of one DIME ensemble"
    )
    return Peer(likelihood, None, sample, remark)


def gcn_text(model: ModelFile) -> str:
    """A linear model in gEconpy's language."""
    definitions, equations = model.linear_equations()

    def dated(found: re.Match[str]) -> str:
        name, lead = found[1], int(found[2] or 0)
        if name in definitions:
            return f"({translated(definitions[name])})"
        if name not in model.variables + model.shocks:
            return found[0]
        return f"E[][{name}[{lead}]]" if lead > 0 else f"{name}[{lead or ''}]"

    def translated(expression: str) -> str:
        expression = re.sub(r"(?<![\w.])\.(?=\d)", "0.", expression)
        return re.sub(rf"({NAME})(?:\(([-+]?\d+)\))?", dated, expression)

    def section(name: str, lines: list[str]) -> str:
        return f"{name}\n{{\n" + "".join(f"{line};\n" for line in lines) + "};\n"

    identities = [translated(line) for line in equations]
    steady = [f"{name}[ss] = {model.steady.get(name, 0)}" for name in model.variables]
    used = set(re.findall(NAME, " ".join(identities + steady)))
    return (
        f"block STEADY_STATE\n{{\n{section('identities', steady)}}};\nblock MODEL\n{{\n"
        + section("identities", identities)
        + section("shocks", [", ".join(f"{name}[]" for name in model.shocks)])
        + section("calibration", [f"{n} = {v!r}" for n, v in model.values.items() if n in used])
        + "};\n"
    )


def pymc_log_prior(value: Any, prior: Prior) -> Any:
    import pymc as pm

    if prior.shape != "inv_gamma":
        family = {"normal": pm.Normal, "beta": pm.Beta, "gamma": pm.Gamma}[prior.shape]
        return pm.logp(family.dist(mu=prior.mean, sigma=prior.sd), value)
    # Dynare's inverse gamma is on the variance, but given by the moments of its square root.
    square = prior.mean**2 + prior.sd**2
    shape = optimize.brentq(
        lambda a: math.sqrt(square * (a - 1)) / special.poch(a - 0.5, 0.5) - prior.mean, 1, 1e6
    )
    variance = pm.InverseGamma.dist(alpha=shape, beta=square * (shape - 1))
    return pm.logp(variance, value**2) + pm.math.log(2 * value)


def load_geconpy(model: ModelFile, data: np.ndarray) -> Peer:
    text = gcn_text(model)

    import gEconpy
    import nutpie
    import pymc as pm
    from nutpie.compiled_pyfunc import from_pyfunc
    from pymc.model.transform.optimization import freeze_dims_and_data

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.gcn"
        path.write_text(text)
        space = gEconpy.statespace_from_gcn(path, log_linearize=False, verbose=False)
    space.configure(
        observed_states=model.observed,
        ss_obs_intercept=model.observed,
        constant_params=[p.name for p in space.input_parameters if p.name not in model.priors],
        solver="scan_cycle_reduction",
        max_iter=20,
        mode="JAX",
        verbose=False,
    )
    with pm.Model(coords=space.coords) as graph:
        for name, prior in model.priors.items():
            value = pm.Uniform(name.replace("stderr_", "sigma_"), prior.lower, prior.upper)
            pm.Potential(f"prior_{name}", pymc_log_prior(value, prior))
        space.build_statespace_graph(data, add_norm_check=False, add_solver_success_check=True)
    graph = freeze_dims_and_data(graph)
    observed = graph.compile_fn(
        graph.observedlogp, inputs=graph.value_vars, mode="JAX", point_fn=False
    )
    joint = graph.logp_dlogp_function(ravel_inputs=True, mode="JAX")
    joint.set_extra_values({})
    lower = np.array([prior.lower for prior in model.priors.values()])
    width = np.array([prior.upper for prior in model.priors.values()]) - lower

    def unbounded(point: np.ndarray) -> np.ndarray:
        return special.logit((point - lower) / width)

    def value_and_slope(position: np.ndarray) -> tuple[float, np.ndarray]:
        value, slope = joint(position)
        return float(value), np.array(slope)

    def gradient(point: np.ndarray) -> np.ndarray:
        slope = value_and_slope(unbounded(point))[1]
        if not np.isfinite(slope).all():
            raise Unable("Its gradient failed at these parameters.")
        return slope

    def sample(deadline: float) -> np.ndarray:
        # Handing over the compiled gradient keeps a second compilation out of the time.
        target = from_pyfunc(
            len(lower),
            lambda: value_and_slope,
            lambda *_: lambda position: {"point": lower + width * special.expit(position)},
            [np.dtype(float)],
            [lower.shape],
            ["point"],
            make_initial_point_fn=lambda _: unbounded(model.start),
        )
        # Warm-up takes 300 draws, or half of the cap at about 30 gradients a draw.
        cost = median_seconds(gradient, model.start)
        tune = min(300, affordable(deadline, CHAINS * 30 * cost) // 2)
        chains = []
        for seed in range(CHAINS):
            stop = time.process_time() + (deadline - time.process_time()) / (CHAINS - seed)
            run = nutpie.sample(
                target,
                draws=100_000,
                tune=tune,
                chains=1,
                cores=1,
                seed=seed + 1,
                adaptation="low_rank",
                progress_bar=False,
                blocking=False,
            )
            while time.process_time() < stop:
                with contextlib.suppress(TimeoutError):  # which is how it says "not yet"
                    if run.is_finished:
                        break
                time.sleep(0.1)
            chains.append(run.abort().posterior["point"].to_numpy()[0])
        length = min(map(len, chains))
        if length < FEWEST_DRAWS:
            raise Unable("the cap ran out during warm-up")
        return np.array([chain[:length] for chain in chains])

    remark = "Translated to its GCN, without presample or lik_init; JAX, and nutpie's NUTS"
    return Peer(lambda point: float(observed(*unbounded(point))), gradient, sample, remark)


PEERS = {
    "puremacro": load_puremacro,
    "dsgelab": load_dsgelab,
    "pydsge": load_pydsge,
    "geconpy": load_geconpy,
}


def measure(name: str, path: Path, request: dict[str, Any]) -> dict[str, Any]:
    model = ModelFile(path, request["parameters"])
    table = np.genfromtxt(request["data"], delimiter=",", names=True)
    peer = PEERS[name](model, np.column_stack([table[column] for column in model.observed]))
    log_likelihood = float(peer.likelihood(model.start))
    if not math.isfinite(log_likelihood):
        raise Unable("Its likelihood is not finite at these parameters.")
    result = {
        "version": importlib.metadata.version(name),
        "draw_seconds": median_seconds(peer.likelihood, model.start),
        "gradient_seconds": peer.gradient and median_seconds(peer.gradient, model.start),
        "log_likelihood": log_likelihood,
        "posterior_seconds": None,
    }
    if request["seconds"] > 0:
        began = time.process_time()
        try:
            draws = peer.sample(began + request["seconds"])
        except Unable as reason:
            peer.remark += f"; no posterior, as {reason}"
        else:
            result["posterior_seconds"] = time.process_time() - began
            np.save(request["draws_file"], draws)
    return result | {"remark": f"{peer.remark}."}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("peer", type=str.lower, choices=PEERS)
    parser.add_argument("model", type=Path)
    parser.add_argument("request", type=Path)
    arguments = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):  # JAX sizes its thread pool by this alone
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    warnings.simplefilter("ignore")
    request = json.loads(arguments.request.read_text())
    try:
        with contextlib.redirect_stdout(sys.stderr):  # the peers print as they work
            result = measure(arguments.peer, arguments.model, request)
    except Unable as reason:
        result = {"remark": str(reason)}
    print(json.dumps(result))


if __name__ == "__main__":
    main()
