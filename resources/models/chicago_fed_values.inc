// The paper's targets and posterior modes, for chicago_fed_equations.inc.

// Targets (Tables 1, 2 and 4). Rates are percent a quarter.
investment_share = 0.2597;  capital_ratio = 10.7629;  spending_share = 0.1532;
alpha = 0.401;  pi_star = 0.5;  markup_p = 1.5;  markup_w = 1.5;
spending_inflation = 0.198;  // not among the targets printed: its prior mean in Table 3
@#if SAMPLE == 1
    rate_star = 100*log(1.011);  growth_star = 100*log(1.005);  omega_star = 0.371;
@#else
    // Table 4 rounds these: 3 percent a year, and 2 percent less population growth (7.1).
    rate_star = 0.75;  growth_star = 0.25;  omega_star = 0.171;
@#endif

// First moments first (58, 60, 62)
z_star = growth_star - 50*log(
    (1 + investment_share*(exp(omega_star/100) - 1)
        + spending_share*(exp(-spending_inflation/100) - 1))
    /(1 + investment_share*(exp(-omega_star/100) - 1)
        + spending_share*(exp(spending_inflation/100) - 1)));
delta_0 = 1 + (investment_share/capital_ratio - 1)*exp((z_star + omega_star)/100);
delta_1 = alpha/capital_ratio*exp((z_star + omega_star)/100);

// Both samples (6.1.1, Tables 2 and 3)
bridge_constant = -0.14;  bridge_slope = 1.06;  population_growth = 0.25;  survey_scale = 1;
mean_cpi = 0.122;  mean_compensation = -0.202;  mean_earnings = -0.237;
curvature = 0.474;  iota_p = 0.409;  iota_w = 0.077;  habit = 0.78;  gamma_h = 0.589;
zeta_p = 0.831;  zeta_w = 0.914;  adjustment = 5.354;  gamma_c = 1.319;  psi_1 = 1.791;
psi_2 = 0.398;  rho_r = 0.801;  rho_b = 0.813;  rho_drift = 0.998;  rho_g = 0.887;  rho_i = 0.791;
rho_s = 0.887;  rho_p = 0.136;  rho_w = 0.469;  rho_nu = 0.492;  rho_omega = 0.303;
theta_p = 0.307;  theta_w = 0.391;  rho_compensation = 0.458;  load_earnings = 0.904;
rho_earnings = 0.674;  durables_core_pce = 0.045;  rho_core_pce = 0.108;  load_core_cpi = 0.808;
durables_core_cpi = 0.087;  rho_core_cpi = 0.586;  mean_market_pce = -0.037;
load_market_pce = 1.121;  durables_market_pce = 0.015;  rho_market_pce = 0.144;
rho_pce_40 = 0.271;  load_cpi_40 = 1.021;  rho_cpi_40 = 0.213;

@#if SAMPLE == 1
    // Tables 2 and 3
    durables_1 = 0.418;  durables_2 = 0.379;  residual_1 = 0.311;  residual_2 = 0.0057;
    target_0 = 0.981;  path_0 = 0;  path_4 = 0.951;
    rho_pce_1 = 0.196;  load_cpi_1 = 0.98;  rho_cpi_1 = 0.198;  mean_durables = -0.36;
    mean_residual = -0.666;  target_1 = 1.305;  target_2 = 0.877;  target_3 = 0.306;
    target_4 = -0.012;  path_1 = 0.656;  path_2 = 1.104;  path_3 = 1.162;
@#else
    // Tables 5 and 6
    durables_1 = 0;  durables_2 = 0;  residual_1 = 0.32;  residual_2 = -0.24;
    target_5 = 0.932;  path_8 = 0.21;  path_10 = 0;
    rho_pce_1 = 0.1832;  rho_pce_2 = 0.214;  rho_pce_3 = 0.2202;  rho_pce_4 = 0.2075;
    load_cpi_1 = 1.0022;  rho_cpi_1 = 0.206;  load_cpi_2 = 1.2433;  rho_cpi_2 = 0.2532;
    load_cpi_3 = 1.2662;  rho_cpi_3 = 0.2607;  load_cpi_4 = 1.2354;  rho_cpi_4 = 0.2782;
    rho_gdp_1 = 0.13;  rho_gdp_2 = 0.1825;  rho_gdp_3 = 0.1767;  rho_gdp_4 = 0.2747;
    mean_durables = -0.4858;  mean_residual = -0.1177;  target_0 = 0.099;  target_1 = 0.202;
    target_2 = 0.397;  target_3 = 0.591;  target_4 = 0.792;  target_6 = 1.116;  target_7 = 1.281;
    target_8 = 1.406;  target_9 = 1.517;  target_10 = 2.851;  path_0 = 0.051;  path_1 = 0.083;
    path_2 = 0.125;  path_3 = 0.152;  path_4 = 0.167;  path_5 = 0.181;  path_6 = 0.192;
    path_7 = 0.203;  path_9 = 0.21;
@#endif

// Table 7, 2020Q2
phi_b = 0.004;  phi_s = 1;  phi_i = 0.17;  phi_nu = -0.44;  phi_p = 0.01;
lambda_0 = 1;  lambda_1 = -0.13;  lambda_2 = -0.104;  lambda_3 = -0.141;  lambda_4 = -0.107;

shocks;
    var e_b; stderr 1.768;  var e_g; stderr 4.139;  var e_i; stderr 0.549;  var e_s; stderr 0.341;
    var e_p; stderr 0.101;  var e_w; stderr 0.035;  var e_nu; stderr 0.53;
    var e_omega; stderr 0.259;  var relative_price; stderr 0.675;
@#for j in 1:H
    var funds_rate_@{j}; stderr 0;
@#endfor
@#if SAMPLE == 1
    var e_pce_40; stderr 0.01;  var e_cpi_40; stderr 0.01;
    var e_drift; stderr 0.077;  var e_news_0; stderr 0.012;  var e_news_1; stderr 0.012;
    var e_news_2; stderr 0.008;  var e_news_3; stderr 0.009;  var e_news_4; stderr 0.012;
    var e_compensation; stderr 0.194;  var e_earnings; stderr 0.143;
    var e_core_pce; stderr 0.046;  var e_core_cpi; stderr 0.077;  var e_market_pce; stderr 0.035;
    var e_pce_1; stderr 0.026;  var e_cpi_1; stderr 0.062;  var e_durables; stderr 0.286;
    var e_residual; stderr 1.861;  var e_target; stderr 0.04;  var e_path; stderr 0.078;
@#else
    var e_pce_40; stderr 0.02;  var e_cpi_40; stderr 0.02;
    var e_compensation; stderr 0.284;  var e_earnings; stderr 0.304;
    var e_core_pce; stderr 0.274;  var e_core_cpi; stderr 0.2517;
    var e_market_pce; stderr 0.2553;  var e_pce_1; stderr 0.0412;  var e_pce_2; stderr 0.0175;
    var e_pce_3; stderr 0.0193;  var e_pce_4; stderr 0.0156;  var e_cpi_1; stderr 0.095;
    var e_cpi_2; stderr 0.0411;  var e_cpi_3; stderr 0.0399;  var e_cpi_4; stderr 0.0406;
    var e_gdp_1; stderr 0.9827;  var e_gdp_2; stderr 0.6263;  var e_gdp_3; stderr 0.9779;
    var e_gdp_4; stderr 0.3664;  var e_durables; stderr 0.325;  var e_residual; stderr 1.267;
    var e_target; stderr 0.056;  var e_path; stderr 0.449;  var e_news_0; stderr 0.011;
    var e_news_1; stderr 0.01;  var e_news_2; stderr 0.01;  var e_news_3; stderr 0.01;
    var e_news_4; stderr 0.01;  var e_news_5; stderr 0.009;  var e_news_6; stderr 0.01;
    var e_news_7; stderr 0.009;  var e_news_8; stderr 0.009;  var e_news_9; stderr 0.01;
    var e_news_10; stderr 0.0001;
@#endif
@#if SAMPLE == 3
    var e_pandemic; stderr 11.686;
@#endif
end;
