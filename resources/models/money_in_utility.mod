// The New Keynesian model with money in utility of the data-rich study.
//
// Equations: Appendix A4, by the paper's numbers. Steady state: derived from them, as Appendix A5
// has misprints. Fixed values: Table D1. Priors: Table D2. Measurement: equation (130).
//
// Shocks and observables are in percent, and rates in percent a year. Observables are deviations
// from their means. The estimated parameters start at their prior means.

var
    x       $X$         (long_name='Consumption')
    i       $I$         (long_name='Investment')
    k       $K$         (long_name='Capital')
    mu      $\mu$       (long_name='Value of installed capital')
    m       $\bar M$    (long_name='Real money balances')
    y       $Y$         (long_name='Output')
    h       $H$         (long_name='Hours')
    w       $W$         (long_name='Real wage')
    r_k     $R^k$       (long_name='Rental rate of capital')
    mc      $MC$        (long_name='Real marginal cost')
    f       $f^{(2)}$   (long_name='Discounted sum in price setting')
    p_o     $p^o$       (long_name='Reset relative price')
    d       $D$         (long_name='Price dispersion')

    // The six states that the panel loads on (Figure D1), in percent from the steady state.
    pi_hat  $\hat\pi$   (long_name='Quarterly inflation')
    r_hat   $\hat R$    (long_name='Quarterly interest rate')
    x_hat   $\hat X$    (long_name='Consumption')
    g_hat   $\hat g$    (long_name='Government spending')
    chi_hat $\hat\chi$  (long_name='Money demand')
    z_hat   $\hat Z$    (long_name='Technology')

    output              $\hat Y$            (long_name='Real GDP')
    inflation           $4\hat\pi$          (long_name='GDP deflator inflation')
    interest_rate       $4\hat R$           (long_name='Federal funds rate')
    inverse_velocity    $\hat M-\hat Y$     (long_name='M2 over GDP')
;

varexo
    e_g     $\varepsilon_g$     (long_name='Government spending')
    e_chi   $\varepsilon_\chi$  (long_name='Money demand')
    e_r     $\varepsilon_R$     (long_name='Monetary policy')
    e_z     $\varepsilon_Z$     (long_name='Technology')
;

parameters
    alpha       $\alpha$        (long_name='Share of capital')
    lambda      $\lambda$       (long_name='Markup')
    zeta        $\zeta$         (long_name='Calvo probability')
    iota        $\iota$         (long_name='Price indexation')
    nu_m        $\nu_m$         (long_name='Curvature of money demand')
    s_2         $S''$           (long_name='Investment adjustment cost')
    rho_g       $\rho_g$        (long_name='Persistence of government spending')
    rho_chi     $\rho_\chi$     (long_name='Persistence of money demand')

    delta       $\delta$        (long_name='Depreciation rate')
    gamma       $\gamma$        (long_name='Risk aversion')
    g_ss        $g_*$           (long_name='Output over private spending')
    fixed_cost  $\tilde F$      (long_name='Fixed cost')
    psi_1       $\psi_1$        (long_name='Policy response to inflation')
    psi_2       $\psi_2$        (long_name='Policy response to output')
    rho_r       $\rho_R$        (long_name='Interest-rate smoothing')
    rho_z       $\rho_Z$        (long_name='Persistence of technology')
    pi_a        $\pi_A$         (long_name='Inflation, percent a year')
    r_a         $r_A$           (long_name='Real interest rate, percent a year')
    pi_index    $\pi_{**}$      (long_name='Static indexation')
    log_m       $\log(M_*/Y_*)$ (long_name='Log inverse velocity')
    log_h       $\log(H_*/Y_*)$ (long_name='Log hours per unit of output')

    // The steady state sets these, so that output is 1 and the two ratios above hold.
    beta pi_ss x_ss z_ss A B
;

alpha = 0.3;
lambda = 0.15;
zeta = 0.6;
iota = 0.5;
nu_m = 20;
s_2 = 5;
rho_g = 0.8;
rho_chi = 0.8;

delta = 0.014;
gamma = 1;
g_ss = 1.2;
fixed_cost = 0;
psi_1 = 1.82;
psi_2 = 0.18;
rho_r = 0.78;
rho_z = 0.98;
pi_a = 2.5;
r_a = 2.84;
pi_index = 1;
log_m = 0.778;
log_h = -3.5;

model;
    # Pi = pi_ss * exp(pi_hat / 100);
    # Pi_next = pi_ss * exp(pi_hat(+1) / 100);
    # Pi_last = pi_ss * exp(pi_hat(-1) / 100);
    # R = pi_ss / beta * exp(r_hat / 100);
    # Z = z_ss * exp(z_hat / 100);
    # g = g_ss * exp(g_hat / 100);
    # marginal_utility = B * x^(-gamma);
    # discount = beta * (x(+1) / x)^(-gamma);
    # growth = i / i(-1);
    # growth_next = i(+1) / i;
    # epsilon = (1 + lambda) / lambda;
    # index = Pi^iota * pi_index^(1 - iota);
    # index_last = Pi_last^iota * pi_index^(1 - iota);
    # erosion = p_o / (p_o(+1) * Pi_next);

    [name='Labour supply (78)']
    marginal_utility * w = A;

    // The shifter is raised to nu_m, as in the paper's linear equation, so that it moves money one
    // for one. Only that reading fits its prior, its estimates and its impulse responses.
    [name='Money demand (85)']
    m = beta * R / (marginal_utility * (R - 1)) * exp(nu_m * chi_hat(+1) / 100)
        * (A / z_ss^(1 / (1 - alpha)) * m / Pi_next)^(1 - nu_m);

    // The adjustment cost is S(growth) = s_2 / 2 * (growth - 1)^2.
    [name='Investment (80)']
    1 = mu * (1 - s_2 / 2 * (growth - 1)^2 - s_2 * (growth - 1) * growth)
        + discount * mu(+1) * s_2 * (growth_next - 1) * growth_next^2;

    [name='Capital (81)']
    mu = discount * (r_k(+1) + mu(+1) * (1 - delta));

    [name='Bonds (82)']
    1 = discount * R / Pi_next;

    [name='Accumulation (83)']
    k = (1 - delta) * k(-1) + (1 - s_2 / 2 * (growth - 1)^2) * i;

    [name='Factor demands (86)']
    k(-1) = alpha / (1 - alpha) * w / r_k * h;

    [name='Marginal cost (87)']
    mc = (w / (1 - alpha))^(1 - alpha) * (r_k / alpha)^alpha / Z;

    [name='Revenue from a reset price (88, 90)']
    (1 + lambda) * f = p_o^(-epsilon) * y
        + zeta * discount / Pi_next * index^(-1 / lambda) * erosion^(-epsilon) * (1 + lambda) * f(+1);

    [name='Cost at a reset price (89)']
    f = p_o^(-epsilon - 1) * mc * y
        + zeta * discount / Pi_next * index^(-epsilon) * erosion^(-epsilon - 1) * f(+1);

    [name='Price index (91)']
    Pi = ((1 - zeta) * (Pi * p_o)^(-1 / lambda) + zeta * index_last^(-1 / lambda))^(-lambda);

    [name='Taylor rule (92)']
    r_hat = rho_r * r_hat(-1) + (1 - rho_r) * (psi_1 * pi_hat + psi_2 * output) + e_r;

    [name='Demand (93)']
    x + i + (1 - 1 / g) * y = y;

    [name='Supply (94)']
    y = (Z * k(-1)^alpha * h^(1 - alpha) - fixed_cost) / d;

    [name='Price dispersion (95)']
    d = zeta * (index_last / Pi)^(-epsilon) * d(-1) + (1 - zeta) * p_o^(-epsilon);

    [name='Technology (96)']
    z_hat = rho_z * z_hat(-1) + e_z;

    [name='Money demand shifter (97)']
    chi_hat = rho_chi * chi_hat(-1) + e_chi;

    [name='Government spending (98)']
    g_hat = rho_g * g_hat(-1) + e_g;

    x_hat = 100 * log(x / x_ss);
    output = 100 * log(y);
    inflation = 4 * pi_hat;
    interest_rate = 4 * r_hat;
    inverse_velocity = 100 * (log(m / y) - log_m);
end;

steady_state_model;
    beta = 1 / (1 + r_a / 400);
    pi_ss = 1 + pi_a / 400;
    drift = (pi_ss / pi_index)^((1 - iota) / lambda);
    p_o = ((1 - zeta * drift) / (1 - zeta))^(-lambda);
    d = (1 - zeta) * p_o^(-(1 + lambda) / lambda) / (1 - zeta * drift^(1 + lambda));
    mc = p_o / (1 + lambda) * (1 - zeta * beta * drift^(1 + lambda)) / (1 - zeta * beta * drift);
    y = 1;
    f = p_o^(-(1 + lambda) / lambda) / ((1 + lambda) * (1 - zeta * beta * drift));
    mu = 1;
    r_k = 1 / beta - 1 + delta;
    k = alpha * mc * (d + fixed_cost) / r_k;
    h = exp(log_h);
    z_ss = (d + fixed_cost) / (k^alpha * h^(1 - alpha));
    w = (1 - alpha) / alpha * k / h * r_k;
    i = delta * k;
    x = 1 / g_ss - i;
    x_ss = x;
    m = exp(log_m);
    A = pi_ss / m * (w / (pi_ss / beta - 1))^(1 / nu_m) * z_ss^((1 - 1 / nu_m) / (1 - alpha));
    B = A / w * x^gamma;

    pi_hat = 0;
    r_hat = 0;
    x_hat = 0;
    g_hat = 0;
    chi_hat = 0;
    z_hat = 0;
    output = 0;
    inflation = 0;
    interest_rate = 0;
    inverse_velocity = 0;
end;

varobs output inflation interest_rate inverse_velocity;

shocks;
    var e_g;    stderr 1.25;
    var e_chi;  stderr 1.25;
    var e_r;    stderr 0.63;
    var e_z;    stderr 1.25;
end;

estimated_params;
    //          density     mean    sd
    alpha,      beta_pdf,   0.3,    0.025;
    lambda,     gamma_pdf,  0.15,   0.01;
    zeta,       beta_pdf,   0.6,    0.15;
    iota,       beta_pdf,   0.5,    0.25;
    nu_m,       gamma_pdf,  20,     5;
    s_2,        gamma_pdf,  5,      2.5;
    rho_g,      beta_pdf,   0.8,    0.1;
    rho_chi,    beta_pdf,   0.8,    0.1;

    // The paper gives (s, nu) = (1, 4), and (0.5, 4) for policy. With nu = 4, the mean is
    // s * sqrt(pi / 2) and the standard deviation is s * sqrt(2 - pi / 2).
    stderr e_g,     inv_gamma1_pdf, 1.253314137316, 0.655136377562;
    stderr e_chi,   inv_gamma1_pdf, 1.253314137316, 0.655136377562;
    stderr e_r,     inv_gamma1_pdf, 0.626657068658, 0.327568188781;
    stderr e_z,     inv_gamma1_pdf, 1.253314137316, 0.655136377562;
end;
