// The Chicago Fed model from 2008Q4: a new steady state, and ten quarters of forward guidance.
@#define SAMPLE = 2
@#include "chicago_fed_equations.inc"
@#include "chicago_fed_values.inc"

// Table 6 names no densities, so these are Table 3's.
estimated_params;
    stderr e_compensation, inv_gamma1_pdf, 0.1941, 0.1;
    stderr e_earnings, inv_gamma1_pdf, 0.1434, 0.1;
    stderr e_core_pce, inv_gamma1_pdf, 0.0457, 0.1;
    stderr e_core_cpi, inv_gamma1_pdf, 0.077, 0.1;
    stderr e_market_pce, inv_gamma1_pdf, 0.0349, 0.1;
    stderr e_pce_1, inv_gamma1_pdf, 0.0259, 0.02;
    rho_pce_1, beta_pdf, 0.196, 0.05;
    stderr e_pce_2, inv_gamma1_pdf, 0.0259, 0.02;
    rho_pce_2, beta_pdf, 0.196, 0.05;
    stderr e_pce_3, inv_gamma1_pdf, 0.0259, 0.02;
    rho_pce_3, beta_pdf, 0.196, 0.05;
    stderr e_pce_4, inv_gamma1_pdf, 0.0259, 0.02;
    rho_pce_4, beta_pdf, 0.196, 0.05;
    load_cpi_1, normal_pdf, 0.9803, 0.08;
    stderr e_cpi_1, inv_gamma1_pdf, 0.0622, 0.02;
    rho_cpi_1, beta_pdf, 0.1982, 0.05;
    load_cpi_2, normal_pdf, 0.9803, 0.08;
    stderr e_cpi_2, inv_gamma1_pdf, 0.0622, 0.02;
    rho_cpi_2, beta_pdf, 0.1982, 0.05;
    load_cpi_3, normal_pdf, 0.9803, 0.08;
    stderr e_cpi_3, inv_gamma1_pdf, 0.0622, 0.02;
    rho_cpi_3, beta_pdf, 0.1982, 0.05;
    load_cpi_4, normal_pdf, 0.9803, 0.08;
    stderr e_cpi_4, inv_gamma1_pdf, 0.0622, 0.02;
    rho_cpi_4, beta_pdf, 0.1982, 0.05;
    stderr e_gdp_1, inv_gamma1_pdf, 0.1, 0.1;
    rho_gdp_1, beta_pdf, 0.2, 0.1;
    stderr e_gdp_2, inv_gamma1_pdf, 0.1, 0.1;
    rho_gdp_2, beta_pdf, 0.2, 0.1;
    stderr e_gdp_3, inv_gamma1_pdf, 0.1, 0.1;
    rho_gdp_3, beta_pdf, 0.2, 0.1;
    stderr e_gdp_4, inv_gamma1_pdf, 0.1, 0.1;
    rho_gdp_4, beta_pdf, 0.2, 0.1;
    mean_durables, normal_pdf, -0.45, 0.2;
    stderr e_durables, inv_gamma1_pdf, 0.5, 0.15;
    mean_residual, normal_pdf, 0.89, 0.4;
    stderr e_residual, inv_gamma1_pdf, 0.8143, 0.15;
    target_0, normal_pdf, 0.018, 0.25;
    target_1, normal_pdf, 0.0574, 0.25;
    target_2, normal_pdf, 0.1941, 0.25;
    target_3, normal_pdf, 0.3996, 0.25;
    target_4, normal_pdf, 0.652, 0.25;
    target_6, normal_pdf, 1.2266, 0.25;
    target_7, normal_pdf, 1.5237, 0.25;
    target_8, normal_pdf, 1.8139, 0.25;
    target_9, normal_pdf, 2.0914, 0.25;
    target_10, normal_pdf, 2.3523, 0.25;
    stderr e_target, normal_pdf, 0.0442, 0.1;
    path_0, normal_pdf, -0.0181, 0.3;
    path_1, normal_pdf, 0.2211, 0.3;
    path_2, normal_pdf, 0.3679, 0.3;
    path_3, normal_pdf, 0.4424, 0.3;
    path_4, normal_pdf, 0.4612, 0.3;
    path_5, normal_pdf, 0.437, 0.3;
    path_6, normal_pdf, 0.3817, 0.3;
    path_7, normal_pdf, 0.3032, 0.3;
    path_9, normal_pdf, 0.1074, 0.3;
    stderr e_path, normal_pdf, 0.0334, 0.1;
    stderr e_news_0, normal_pdf, 0.0061, 0.005;
    stderr e_news_1, normal_pdf, 0.0021, 0.005;
    stderr e_news_2, normal_pdf, 0.0004, 0.005;
    stderr e_news_3, normal_pdf, 0.0019, 0.005;
    stderr e_news_4, normal_pdf, 0.0001, 0.005;
    stderr e_news_5, normal_pdf, 0.0025, 0.005;
    stderr e_news_6, normal_pdf, 0.0019, 0.005;
    stderr e_news_7, normal_pdf, 0.0011, 0.005;
    stderr e_news_8, normal_pdf, 0.0001, 0.005;
    stderr e_news_9, normal_pdf, 0.0014, 0.005;
    stderr e_news_10, normal_pdf, 0.0028, 0.005;

    // Not in the paper, which observes futures. Treasury forwards miss the expected rate by a premium.
@#for j in 1:H
    stderr funds_rate_@{j}, inv_gamma1_pdf, 0.05, 0.1;
@#endfor
end;
