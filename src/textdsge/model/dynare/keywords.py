"""Dynare's statements, sorted by what the reader does with them."""

DECLARATIONS = {"var", "varexo", "parameters", "trend_var", "log_trend_var"}

_READ = {"varobs", "predetermined_variables", "model_local_variable", "estimation", "stoch_simul"}
_READ |= {"external_function"}
_READ_BLOCKS = {
    *("model", "steady_state_model", "initval", "shocks"),
    *("observation_trends", "heteroskedastic_shocks"),
    *("estimated_params", "estimated_params_init", "estimated_params_bounds"),
}

# These compute or print something, and change neither the solution nor the likelihood.
_SKIPPED_COMMANDS = {
    *("steady", "check", "resid", "model_info", "model_diagnostics", "identification"),
    *("simul", "perfect_foresight_setup", "perfect_foresight_solver", "extended_path", "periods"),
    *("forecast", "conditional_forecast", "plot_conditional_forecast", "calib_smoother"),
    *("shock_decomposition", "realtime_shock_decomposition", "plot_shock_decomposition"),
    *("initial_condition_decomposition", "squeeze_shock_decomposition", "dynare_sensitivity"),
    *("write_latex_dynamic_model", "write_latex_static_model", "write_latex_original_model"),
    *("write_latex_steady_state_model", "rplot", "dynatype", "dynasave", "histval_file"),
    *("save_params_and_steady_state", "smoother2histval", "model_comparison", "set_time", "data"),
    *("bvar_density", "bvar_forecast", "prior_function", "posterior_function", "dsample"),
    *("print_bytecode_dynamic_model", "print_bytecode_static_model", "varexobs", "osr_params"),
}
_SKIPPED_BLOCKS = {
    *("histval", "homotopy_setup", "conditional_forecast_paths", "shock_groups", "init2shocks"),
    *("epilogue", "optim_weights", "osr_params_bounds", "matched_moments", "generate_irfs"),
    *("moment_calibration", "irf_calibration"),
}
SKIPPED = _SKIPPED_COMMANDS | _SKIPPED_BLOCKS

_OPTIMAL_POLICY = "optimal policy is not supported. Write out its first-order conditions"
_DETERMINISTIC = "deterministic experiments are not supported. Remove it"
_UNSUPPORTED = "it would change the model and is not supported. Write the model without it"
_REFUSED_BLOCKS = {
    "endval": _DETERMINISTIC,
    "mshocks": _DETERMINISTIC,
    "ramsey_constraints": _OPTIMAL_POLICY,
    "occbin_constraints": "occasionally binding constraints are not supported. Remove them",
    **dict.fromkeys(("model_replace", "filter_initial_state"), _UNSUPPORTED),
    **dict.fromkeys(("estimated_params_remove", "deterministic_trends"), _UNSUPPORTED),
}
REFUSED = {
    **_REFUSED_BLOCKS,
    **dict.fromkeys(("planner_objective", "ramsey_model", "ramsey_policy"), _OPTIMAL_POLICY),
    **dict.fromkeys(("discretionary_policy", "osr", "evaluate_planner_objective"), _OPTIMAL_POLICY),
    **dict.fromkeys(("change_type", "model_remove", "model_options", "var_remove"), _UNSUPPORTED),
    **dict.fromkeys(("var_model", "trend_component_model", "pac_model"), _UNSUPPORTED),
    **dict.fromkeys(("var_expectation_model", "unit_root_vars", "markov_switching"), _UNSUPPORTED),
    "method_of_moments": "it would change parameter values. Remove it",
    "varexo_det": _DETERMINISTIC,
    "sigma_e": "this old form is not read. Use a shocks block",
    "initval_file": "other files are not read. Use an initval block",
    "load_params_and_steady_state": "other files are not read. Assign the values here",
}

BLOCKS = _READ_BLOCKS | _SKIPPED_BLOCKS | set(_REFUSED_BLOCKS)
KEYWORDS = DECLARATIONS | _READ | BLOCKS | SKIPPED | set(REFUSED)
