"""Words for the model's variables."""

PATHS = {
    "u_star": "u-star: unemployment",
    "pi_star": "pi-star: price inflation",
    "p_star": "p-star: productivity growth",
    "w_star": "w-star: wage inflation",
    "g_star": "g-star: output growth",
    "r_star": "r-star: real interest rate",
    "output_gap": "Output gap",
    "unemployment_gap": "Unemployment gap",
    "policy_gap": "Policy stance: the policy rate less pi-star and r-star",
    "lambda_pi": "Slope of the price Phillips curve",
    "lambda_w": "Slope of the wage Phillips curve",
    "rho_pi": "Persistence of price inflation",
    "rho_w": "Persistence of wage inflation",
    "kappa_w": "Pass-through from prices to wages",
    "lambda_p": "Response of productivity to unemployment",
    "sd_u": "Unemployment",
    "sd_g": "Output",
    "sd_p": "Productivity growth",
    "sd_pi": "Price inflation",
    "sd_w": "Wage inflation",
    "sd_i": "Policy rate",
}
SERIES = {
    "output": "Real GDP",
    "gdp_growth": "GDP growth",
    "inflation": "PCE inflation",
    "productivity": "Productivity",
    "wage": "Wage inflation",
    "unemployment": "Unemployment",
    "policy_rate": "Policy rate",
    "joint": "All six",
}
PARAMETERS = {
    "a_r": "Output gap on the interest-rate gap",
    "rho_g": "Persistence of the output gap",
    "rho_u_1": "Unemployment gap, first lag",
    "rho_u_2": "Unemployment gap, second lag",
    "rho_u": "Persistence of the unemployment gap",
    "rho_p": "Persistence of the productivity gap",
    "m": "r-star on g-star",
    "rho_i": "Persistence of the policy rate's gap",
    "lambda_i": "Policy rate on the unemployment gap",
    "kappa_i": "Policy rate on the inflation gap",
    "lambda_g": "Output gap on the unemployment gap",
    "phi_u": "Unemployment gap on the output gap",
    "okun": "Okun's coefficient",
    **{f"beta_{star}": f"Survey on {star}-star" for star in ("g", "u", "r", "pi")},
    **{f"var_{star}_star": f"Step of {star}-star" for star in ("pi", "p", "u")},
    "var_gdp_star": "Step of quarterly potential growth",
    "var_d": "Step of r-star's other determinants",
    "var_w_star": "Noise in w-star",
    **{
        f"var_h_{name[3:]}": f"Step of log variance: {label.lower()}"
        for name, label in PATHS.items()
        if name.startswith("sd_")
    },
    **{
        f"var_{name}": f"Step of the {label[0].lower()}{label[1:]}"
        for name, label in PATHS.items()
        if name.startswith(("lambda_", "rho_", "kappa_"))
    },
}


def short_name(path: str) -> str:
    return PATHS[path].partition(":")[0]
