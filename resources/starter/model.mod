// A three-equation New Keynesian model. Rates are in percent a year, the output gap in percent.
// The simulated data were drawn at the values below.

var
    output_gap    (long_name='Output gap')
    inflation     (long_name='Inflation')
    interest_rate (long_name='Interest rate')
    demand        (long_name='Demand')
    cost          (long_name='Cost pressure')
;

varexo
    e_demand (long_name='Demand')
    e_cost   (long_name='Cost-push')
    e_policy (long_name='Monetary policy')
;

parameters
    beta       (long_name='Discount factor')
    real_rate  (long_name='Steady-state real rate')
    target     (long_name='Inflation target')
    kappa      (long_name='Slope of the Phillips curve')
    phi_pi     (long_name='Policy response to inflation')
    phi_y      (long_name='Policy response to the output gap')
    smoothing  (long_name='Interest-rate smoothing')
    rho_demand (long_name='Persistence of demand')
    rho_cost   (long_name='Persistence of cost pressure')
;

beta = 0.995;  real_rate = 2;  target = 2;  kappa = 0.3;
phi_pi = 1.7;  phi_y = 0.5;  smoothing = 0.7;  rho_demand = 0.8;  rho_cost = 0.5;

model(linear);
    # neutral = real_rate + target;
    output_gap = output_gap(+1) - (interest_rate - inflation(+1) - real_rate)/4 + demand;
    inflation - target = beta*(inflation(+1) - target) + kappa*output_gap + cost;
    interest_rate = smoothing*interest_rate(-1) + e_policy
        + (1 - smoothing)*(neutral + phi_pi*(inflation - target) + phi_y*output_gap);
    demand = rho_demand*demand(-1) + e_demand;
    cost = rho_cost*cost(-1) + e_cost;
end;

shocks;
    var e_demand; stderr 0.15;
    var e_cost;   stderr 0.5;
    var e_policy; stderr 0.4;
end;

// The table of observables needs a column for each of these.
varobs output_gap inflation interest_rate;

estimated_params;
    target,     normal_pdf, 2, 0.5;
    kappa,      gamma_pdf, 0.25, 0.1;
    phi_pi,     gamma_pdf, 1.5, 0.25;
    smoothing,  beta_pdf, 0.6, 0.15;
    rho_demand, beta_pdf, 0.6, 0.15;
    rho_cost,   beta_pdf, 0.6, 0.15;
    stderr e_demand, inv_gamma_pdf, 0.3, inf;
    stderr e_cost,   inv_gamma_pdf, 0.3, inf;
    stderr e_policy, inv_gamma_pdf, 0.3, inf;
end;
