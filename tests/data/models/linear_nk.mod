// A linear New Keynesian model with constants, long leads and lags and a led shock.
var gap pi i demand supply pi_obs i_obs gap_obs;
varexo e_demand e_supply e_policy;
parameters sigma kappa beta phi_pi smoothing rho pi_bar;

sigma = 1.5; kappa = 0.1; beta = 0.99; phi_pi = 1.8; smoothing = 0.7; rho = 0.8; pi_bar = 2;

model(linear);
    gap = 0.6*gap(+1) + 0.4*gap(-1) - (i - pi(+1))/sigma + demand + 0.1*demand(+2);
    pi = beta*pi(+1) + kappa*gap + supply + 0.5*e_supply(+1);
    i = smoothing*i(-1) + (1 - smoothing)*phi_pi*(pi(-1) + pi + pi(+1) + pi(+3))/4 + e_policy;
    demand = rho*demand(-1) - 0.1*demand(-3) + e_demand;
    supply = 0.5*supply(-1) + e_supply - 0.3*e_supply(-1);
    pi_obs = pi_bar + 4*pi;
    i_obs = pi_bar + 400*(1/beta - 1) + 4*i;
    gap_obs = gap;
end;

shocks;
    var e_demand; stderr 0.3;
    var e_supply; stderr 0.1;
    var e_policy; stderr 0.2;
    corr e_demand, e_supply = 0.25;
    var pi_obs; stderr 0.3;
    var gap_obs; stderr 0.1;
    corr pi_obs, gap_obs = 0.4;
end;

varobs pi_obs, i_obs, gap_obs;

estimated_params;
    sigma, weibull_pdf, 1.5, 0.4;
    kappa, uniform_pdf, , , 0.01, 1;
    smoothing, uniform_pdf, 0.6, 0.2;
    phi_pi, 1.5, 1, 4, normal_pdf, 1.5, 0.25, , , 0.3;
    pi_bar, gamma_pdf, 2, 0.5;
    stderr e_policy, inv_gamma2_pdf, 0.2, inf;
    corr e_supply, e_demand, beta_pdf, 0.1, 0.3, -1, 1;
    stderr pi_obs, inv_gamma2_pdf, 0.3, 0.2, 0.05;
end;

estimated_params_init;
    sigma, 1.2;
end;

estimated_params_bounds;
    pi_bar, 0.5, 6;
end;
