// The Chicago Fed model until 2008Q3: four quarters of forward guidance, and inflation drift.
@#define SAMPLE = 1
@#include "chicago_fed_equations.inc"
@#include "chicago_fed_values.inc"

// Table 3. Standard deviations are cut off at zero.
estimated_params;
    curvature, gamma_pdf, 1, 0.15;
    iota_p, beta_pdf, 0.5, 0.15;
    iota_w, beta_pdf, 0.5, 0.15;
    habit, beta_pdf, 0.75, 0.025;
    gamma_h, normal_pdf, 0.6, 0.05;
    zeta_p, beta_pdf, 0.8, 0.05;
    zeta_w, beta_pdf, 0.75, 0.05;
    adjustment, gamma_pdf, 3, 0.75;
    gamma_c, normal_pdf, 1.5, 0.375;
    psi_1, gamma_pdf, 1.7, 0.15;
    psi_2, gamma_pdf, 0.25, 0.1;
    rho_r, beta_pdf, 0.8, 0.1;
    rho_b, beta_pdf, 0.5, 0.25;
    rho_drift, beta_pdf, 0.99, 0.01;
    rho_g, beta_pdf, 0.6, 0.1;
    rho_i, beta_pdf, 0.5, 0.1;
    rho_s, beta_pdf, 0.6, 0.2;
    rho_p, beta_pdf, 0.6, 0.2;
    rho_w, beta_pdf, 0.5, 0.15;
    rho_nu, beta_pdf, 0.3, 0.15;
    rho_omega, beta_pdf, 0.35, 0.1;
    theta_p, beta_pdf, 0.4, 0.2;
    theta_w, beta_pdf, 0.4, 0.2;
    stderr e_b, uniform_pdf, 0.5, 2;
    stderr e_drift, inv_gamma1_pdf, 0.015, 0.0075;
    stderr e_g, uniform_pdf, 1, 2;
    stderr e_i, inv_gamma1_pdf, 0.2, 0.2;
    stderr e_s, uniform_pdf, 0.5, 2;
    stderr e_p, inv_gamma1_pdf, 0.1, 1;
    stderr e_w, inv_gamma1_pdf, 0.1, 1;
    stderr e_nu, uniform_pdf, 0.5, 0.25;
    stderr e_omega, inv_gamma1_pdf, 0.2, 0.1;
    stderr relative_price, inv_gamma1_pdf, 0.05, 2;
    stderr e_news_0, normal_pdf, 0.005, 0.0025;
    stderr e_news_1, normal_pdf, 0.005, 0.0025;
    stderr e_news_2, normal_pdf, 0.005, 0.0025;
    stderr e_news_3, normal_pdf, 0.005, 0.0025;
    stderr e_news_4, normal_pdf, 0.005, 0.0025;
    stderr e_compensation, inv_gamma1_pdf, 0.05, 0.1;
    rho_compensation, beta_pdf, 0.4, 0.1;
    load_earnings, normal_pdf, 0.8, 0.1;
    stderr e_earnings, inv_gamma1_pdf, 0.05, 0.1;
    rho_earnings, beta_pdf, 0.4, 0.1;
    durables_core_pce, normal_pdf, 0, 1;
    stderr e_core_pce, inv_gamma1_pdf, 0.05, 0.1;
    rho_core_pce, beta_pdf, 0.2, 0.1;
    load_core_cpi, normal_pdf, 1, 0.1;
    durables_core_cpi, normal_pdf, 0, 1;
    stderr e_core_cpi, inv_gamma1_pdf, 0.1, 0.1;
    rho_core_cpi, beta_pdf, 0.4, 0.2;
    mean_market_pce, normal_pdf, -0.1, 0.1;
    load_market_pce, normal_pdf, 1, 0.1;
    durables_market_pce, normal_pdf, 0, 1;
    stderr e_market_pce, inv_gamma1_pdf, 0.05, 0.1;
    rho_market_pce, beta_pdf, 0.2, 0.1;
    stderr e_pce_1, inv_gamma1_pdf, 0.05, 0.1;
    rho_pce_1, beta_pdf, 0.2, 0.1;
    load_cpi_1, normal_pdf, 1, 0.1;
    stderr e_cpi_1, inv_gamma1_pdf, 0.05, 0.1;
    rho_cpi_1, beta_pdf, 0.2, 0.1;
    rho_pce_40, beta_pdf, 0.2, 0.1;
    load_cpi_40, normal_pdf, 1, 0.1;
    rho_cpi_40, beta_pdf, 0.2, 0.1;
    mean_durables, normal_pdf, -0.35, 0.1;
    stderr e_durables, inv_gamma1_pdf, 0.2, 2;
    mean_residual, normal_pdf, 0.198, 1;
    stderr e_residual, inv_gamma1_pdf, 0.5, 2;
    target_1, normal_pdf, 0.6839, 0.2;
    target_2, normal_pdf, 0.5224, 0.2;
    target_3, normal_pdf, 0.4314, 0.2;
    target_4, normal_pdf, 0.3243, 0.2;
    stderr e_target, normal_pdf, 0.1, 0.075;
    path_1, normal_pdf, 0.331, 0.2;
    path_2, normal_pdf, 0.6525, 0.2;
    path_3, normal_pdf, 0.8059, 0.2;
    stderr e_path, normal_pdf, 0.1, 0.075;

    // Not in the paper, which observes futures. Treasury forwards miss the expected rate by a premium.
@#for j in 1:H
    stderr funds_rate_@{j}, inv_gamma1_pdf, 0.05, 0.1;
@#endfor
end;
