// The medium-scale New Keynesian model of the main study.
//
// Equations: Supplement A.2, after the change of variables, in the paper's order.
// Steady state: Supplement A.3. Measurement: Appendix A.2.1. Priors: Table 2.
// Where the paper's versions disagree, a comment says which is followed.
//
// Variables are detrended levels (the paper's tildes); z, mu and A are gross growth rates.
// Observables are raw quarterly log rates: 0.005, not 0.5. The values below are the prior means.

var
    c       $\tilde c$          (long_name='Consumption')
    lambda  $\tilde\lambda$     (long_name='Marginal utility of wealth')
    u       $u$                 (long_name='Capital utilisation')
    q       $\tilde q$          (long_name='Value of installed capital')
    x       $\tilde x$          (long_name='Investment')
    k       $\tilde k$          (long_name='Capital')
    y       $\tilde y^d$        (long_name='Output')
    w       $\tilde w$          (long_name='Real wage')
    w_star  $\tilde w^*$        (long_name='Reset real wage')
    F       $F$                 (long_name='Discounted sum in wage setting')
    Pi_star $\Pi^*$             (long_name='Reset relative price')
    g1      $g^1$               (long_name='Discounted sum in price setting')
    v_p     $v^p$               (long_name='Price dispersion')
    v_w     $v^w$               (long_name='Wage dispersion')
    d       $d$                 (long_name='Intertemporal preference')
    phi     $\phi$              (long_name='Disutility of work')
    g       $\tilde g$          (long_name='Government consumption')
    z       $\tilde z$          (long_name='Trend growth')

    inflation               $\log\Pi$               (long_name='Inflation')
    interest_rate           $\log R$                (long_name='Short-term interest rate')
    wage_growth             $\Delta\log w$          (long_name='Real wage growth')
    output_growth           $\Delta\log y$          (long_name='Output growth')
    hours                   $\log l$                (long_name='Hours worked')
    investment_price_growth $\Delta\log\mu^{-1}$    (long_name='Investment price growth')
;

varexo
    e_mu    $\varepsilon_\mu$   (long_name='Investment-specific technology')
    e_d     $\varepsilon_D$     (long_name='Intertemporal preference')
    e_phi   $\varepsilon_\phi$  (long_name='Labour supply')
    e_a     $\varepsilon_A$     (long_name='Aggregate technology')
    e_m     $\varepsilon_M$     (long_name='Monetary policy')
    e_g     $\varepsilon_G$     (long_name='Government spending')
;

parameters
    beta_pct        $100(1/\beta-1)$    (long_name='Rate of time preference')
    g_share         $g^{ss}$            (long_name='Government share of output')
    pi_pct          $100(\Pi-1)$        (long_name='Inflation target')
    h               $h$                 (long_name='Habit persistence')
    alpha           $\alpha$            (long_name='Capital share')
    kappa           $\kappa$            (long_name='Investment adjustment cost')
    theta_p         $\theta_P$          (long_name='Price stickiness')
    chi_p           $\chi_P$            (long_name='Price indexation')
    gamma_r         $\gamma_R$          (long_name='Interest-rate smoothing')
    gamma_pi        $\gamma_\Pi$        (long_name='Policy response to inflation')
    gamma_y         $\gamma_Y$          (long_name='Policy response to output growth')
    theta_w         $\theta_W$          (long_name='Wage stickiness')
    chi_w           $\chi_W$            (long_name='Wage indexation')
    rho_d           $\rho_D$            (long_name='Persistence of the preference shock')
    rho_phi         $\rho_\phi$         (long_name='Persistence of the labour supply shock')
    rho_g           $\rho_G$            (long_name='Persistence of government spending')
    lambda_mu_pct   $100\Lambda_\mu$    (long_name='Growth of investment technology')
    lambda_a_pct    $100\Lambda_A$      (long_name='Growth of aggregate technology')

    // Calibrated
    vartheta        $\vartheta$         (long_name='Inverse Frisch elasticity')
    delta           $\delta$            (long_name='Depreciation rate')
    epsilon         $\varepsilon$       (long_name='Elasticity of substitution among goods')
    eta             $\eta$              (long_name='Elasticity of substitution among workers')
    fixed_cost      $f$                 (long_name='Fixed cost of production')
    Phi2            $\Phi_2$            (long_name='Curvature of the utilisation cost')

    // Set by steady_state_model
    beta            $\beta$             (long_name='Discount factor')
    Pi_bar          $\Pi$               (long_name='Steady-state gross inflation')
    R_bar           $R$                 (long_name='Steady-state gross interest rate')
    z_bar           $e^{\Lambda_z}$     (long_name='Steady-state trend growth')
    Phi1            $\Phi_1$            (long_name='Slope of the utilisation cost')
    psi             $\psi$              (long_name='Weight on the disutility of work')
;

beta_pct = 0.25;    g_share = 0.3;      pi_pct = 0.95;
h = 0.7;            alpha = 0.3;        kappa = 4;
theta_p = 0.5;      chi_p = 0.5;        theta_w = 0.5;      chi_w = 0.5;
gamma_r = 0.75;     gamma_pi = 1.5;     gamma_y = 0.12;
rho_d = 0.5;        rho_phi = 0.5;      rho_g = 0.5;
lambda_mu_pct = 0.34;                   lambda_a_pct = 0.178;

vartheta = 1;       delta = 0.025;      epsilon = 10;       eta = 10;
fixed_cost = 0;     Phi2 = 0.01;

model;
    // Four observables stand for the paper's own variables, which keeps the system small.
    # Pi      = exp(inflation);
    # Pi_last = exp(inflation(-1));
    # Pi_next = exp(inflation(+1));
    # R       = exp(interest_rate);
    # R_last  = exp(interest_rate(-1));
    # mu      = exp(-investment_price_growth);
    # mu_next = exp(-investment_price_growth(+1));
    # l       = steady_state(v_w)*exp(hours);

    // The paper's static conditions, each solved for one variable.
    # A         = exp(lambda_a_pct/100 + e_a);
    # l_d       = l/v_w;
    # r         = Phi1 + Phi2*(u - 1);
    # r_next    = Phi1 + Phi2*(u(+1) - 1);
    # mc        = (w/(1 - alpha))^(1 - alpha)*(r/alpha)^alpha;
    # g2        = epsilon/(epsilon - 1)*g1;
    # g2_next   = epsilon/(epsilon - 1)*g1(+1);
    # Pi_w_star = w_star/w;

    // Costs of utilisation and of adjusting investment; dS is S'.
    # Phi           = Phi1*(u - 1) + Phi2/2*(u - 1)^2;
    # Phi_next      = Phi1*(u(+1) - 1) + Phi2/2*(u(+1) - 1)^2;
    # x_growth      = x/x(-1)*z;
    # x_growth_next = x(+1)/x*z(+1);
    # S             = kappa/2*(x_growth - z_bar)^2;
    # dS            = kappa*(x_growth - z_bar);
    # dS_next       = kappa*(x_growth_next - z_bar);

    // Prices and wages that are not reset follow last quarter's inflation, as in A.1.
    // The paper's detrended equations drop that lag.
    # price_drift      = Pi_last^chi_p/Pi;
    # price_drift_next = Pi^chi_p/Pi_next;
    # wage_drift       = Pi_last^chi_w/Pi*(w(-1)/w)/z;
    # wage_drift_next  = Pi^chi_w/Pi_next*(w_star/w_star(+1))/z(+1);

    [name='Marginal utility of consumption']
    d/(c - h*c(-1)/z) - h*beta*d(+1)/(c(+1)*z(+1) - h*c) = lambda;

    [name='Euler equation for bonds']
    lambda = beta*lambda(+1)/z(+1)*R/Pi_next;

    [name='Value of capital']
    q = beta*lambda(+1)/lambda/(z(+1)*mu_next)*((1 - delta)*q(+1) + r_next*u(+1) - Phi_next);

    [name='Investment']
    1 = q*(1 - S - dS*x_growth) + beta*q(+1)*lambda(+1)/lambda/z(+1)*dS_next*x_growth_next^2;

    [name='Wage setting: benefit']
    F = (eta - 1)/eta*w_star*Pi_w_star^(-eta)*lambda*l_d
        + beta*theta_w*wage_drift_next^(1 - eta)*F(+1);

    [name='Wage setting: cost']
    F = psi*d*phi*Pi_w_star^(-eta*(1 + vartheta))*l_d^(1 + vartheta)
        + beta*theta_w*wage_drift_next^(-eta*(1 + vartheta))*F(+1);

    [name='Price setting: cost']
    g1 = lambda*mc*y + beta*theta_p*price_drift_next^(-epsilon)*g1(+1);

    [name='Price setting: revenue']
    g2 = lambda*Pi_star*y
        + beta*theta_p*price_drift_next^(1 - epsilon)*(Pi_star/Pi_star(+1))*g2_next;

    [name='Capital-labour ratio']
    u*k(-1)/l_d = alpha/(1 - alpha)*w/r*z*mu;

    [name='Wage index']
    1 = theta_w*wage_drift^(1 - eta) + (1 - theta_w)*Pi_w_star^(1 - eta);

    [name='Price index']
    1 = theta_p*price_drift^(1 - epsilon) + (1 - theta_p)*Pi_star^(1 - epsilon);

    [name='Taylor rule']
    R/R_bar = (R_last/R_bar)^gamma_r
        *((Pi/Pi_bar)^gamma_pi*(y/y(-1)*z/z_bar)^gamma_y)^(1 - gamma_r)*exp(e_m);

    [name='Aggregate demand']
    y = c + x + g + Phi*k(-1)/(z*mu);

    [name='Aggregate supply']
    y = (A/z*(u*k(-1))^alpha*l_d^(1 - alpha) - fixed_cost)/v_p;

    [name='Price dispersion']
    v_p = theta_p*price_drift^(-epsilon)*v_p(-1) + (1 - theta_p)*Pi_star^(-epsilon);

    [name='Wage dispersion']
    v_w = theta_w*wage_drift^(-eta)*v_w(-1) + (1 - theta_w)*Pi_w_star^(-eta);

    [name='Capital accumulation']
    k*z*mu = (1 - delta)*k(-1) + z*mu*(1 - S)*x;

    [name='Preference shock (A.1.1)']
    log(d) = rho_d*log(d(-1)) + e_d;

    [name='Labour supply shock (A.1.1)']
    log(phi) = rho_phi*log(phi(-1)) + e_phi;

    [name='Investment technology (A.1.1)']
    -investment_price_growth = lambda_mu_pct/100 + e_mu;

    [name='Trend growth (A.1.5)']
    z = (A*mu^alpha)^(1/(1 - alpha));

    [name='Government consumption (A.1.7)']
    log(g/steady_state(g)) = rho_g*log(g(-1)/steady_state(g)) + e_g;

    [name='Observed wage growth']
    wage_growth = log(w/w(-1)*z);

    [name='Observed output growth']
    output_growth = log(y/y(-1)*z);
end;

// Labour demand is normalised to 1. Consumption and every discounted sum must be positive, or
// there is no steady state: exp(log(.)) is undefined in that case, and the draw is rejected.
steady_state_model;
    beta   = 1/(1 + beta_pct/100);
    Pi_bar = 1 + pi_pct/100;
    A_bar  = exp(lambda_a_pct/100);
    mu_bar = exp(lambda_mu_pct/100);
    z_bar  = (A_bar*mu_bar^alpha)^(1/(1 - alpha));
    R_bar  = Pi_bar*z_bar/beta;
    Phi1   = z_bar*mu_bar/beta - (1 - delta);

    z = z_bar;  u = 1;  q = 1;  d = 1;  phi = 1;

    // Prices
    drift_p = Pi_bar^chi_p/Pi_bar;
    Pi_star = ((1 - theta_p*drift_p^(1 - epsilon))/(1 - theta_p))^(1/(1 - epsilon));
    v_p     = (1 - theta_p)*Pi_star^(-epsilon)/exp(log(1 - theta_p*drift_p^(-epsilon)));
    sum_g1  = 1/(1 - beta*theta_p*drift_p^(-epsilon));
    sum_g2  = 1/(1 - beta*theta_p*drift_p^(1 - epsilon));
    mc_bar  = (epsilon - 1)/epsilon*Pi_star*sum_g2/sum_g1;

    // Wages
    drift_w = Pi_bar^chi_w/Pi_bar/z;
    reset_w = ((1 - theta_w*drift_w^(1 - eta))/(1 - theta_w))^(1/(1 - eta));
    v_w     = (1 - theta_w)*reset_w^(-eta)/exp(log(1 - theta_w*drift_w^(-eta)));
    sum_F1  = 1/(1 - beta*theta_w*drift_w^(1 - eta));
    sum_F2  = 1/exp(log(1 - beta*theta_w*drift_w^(-eta*(1 + vartheta))));
    w       = (1 - alpha)*(mc_bar/(Phi1/alpha)^alpha)^(1/(1 - alpha));
    w_star  = w*reset_w;

    // Quantities. The paper's line for investment has a stray k; this follows from accumulation.
    k      = alpha/(1 - alpha)*w/Phi1*z*mu_bar;
    x      = (1 - (1 - delta)/(z*mu_bar))*k;
    y      = (A_bar/z*k^alpha - fixed_cost)/v_p;
    g      = g_share*y;
    c      = exp(log(y - g - x));
    lambda = (1 - h*beta/z)/((1 - h/z)*c);
    g1     = lambda*mc_bar*y*sum_g1;
    F      = (eta - 1)/eta*w_star*reset_w^(-eta)*lambda*sum_F1;
    psi    = F/sum_F2/reset_w^(-eta*(1 + vartheta));

    inflation = log(Pi_bar);
    interest_rate = log(R_bar);
    wage_growth = log(z);
    output_growth = log(z);
    hours = 0;
    investment_price_growth = -lambda_mu_pct/100;
end;

varobs inflation interest_rate wage_growth output_growth hours investment_price_growth;

shocks;
    var e_mu;   stderr 0.1;
    var e_d;    stderr 0.1;
    var e_phi;  stderr 0.1;
    var e_a;    stderr 0.1;
    var e_m;    stderr 0.1;
    var e_g;    stderr 0.1;

    // Measurement errors
    var inflation;                  stderr 0.01;
    var interest_rate;              stderr 0.01;
    var wage_growth;                stderr 0.01;
    var output_growth;              stderr 0.01;
    var hours;                      stderr 0.01;
    var investment_price_growth;    stderr 0.01;
end;

// To estimate this in Dynare, set prior_trunc=0: its default cuts off the posterior of some shocks.
estimated_params;
    //              start   lower   upper   density     mean    sd
    beta_pct,       0.25,   1e-7,   100,    gamma_pdf,  0.25,   0.1;
    g_share,        0.3,    0.01,   0.9999, beta_pdf,   0.3,    0.05;
    pi_pct,         0.95,   0,      10,     gamma_pdf,  0.95,   0.1;
    h,              0.7,    0.3,    0.9999, beta_pdf,   0.7,    0.1;
    alpha,          0.3,    0.01,   0.9999, normal_pdf, 0.3,    0.025;
    kappa,          4,      0.01,   40,     normal_pdf, 4,      1.5;
    theta_p,        0.5,    0.01,   0.9999, beta_pdf,   0.5,    0.1;
    chi_p,          0.5,    0.01,   0.9999, beta_pdf,   0.5,    0.15;
    gamma_r,        0.75,   0.01,   0.9999, beta_pdf,   0.75,   0.1;
    gamma_pi,       1.5,    1.01,   5,      normal_pdf, 1.5,    0.125;
    gamma_y,        0.12,   0.01,   1.5,    normal_pdf, 0.12,   0.05;
    theta_w,        0.5,    0.01,   0.9999, beta_pdf,   0.5,    0.1;
    chi_w,          0.5,    0.01,   0.9999, beta_pdf,   0.5,    0.15;
    rho_d,          0.5,    0.01,   0.9999, beta_pdf,   0.5,    0.2;
    rho_phi,        0.5,    0.01,   0.9999, beta_pdf,   0.5,    0.2;
    rho_g,          0.5,    0.01,   0.9999, beta_pdf,   0.5,    0.2;

    // Table 2 prints Gamma for these two, but its bounds and Figure D.1 allow negative values.
    lambda_mu_pct,  0.34,   -5,     5,      normal_pdf, 0.34,   0.1;
    lambda_a_pct,   0.178,  -5,     5,      normal_pdf, 0.178,  0.075;

    // A plain inverse gamma on the standard deviation is Dynare's type 2, not its usual type 1.
    stderr e_mu,                    0.1,  1e-5, 100, inv_gamma2_pdf, 0.1,  1;
    stderr e_d,                     0.1,  1e-5, 100, inv_gamma2_pdf, 0.1,  1;
    stderr e_phi,                   0.1,  1e-5, 100, inv_gamma2_pdf, 0.1,  1;
    stderr e_a,                     0.1,  1e-5, 100, inv_gamma2_pdf, 0.1,  1;
    stderr e_m,                     0.1,  1e-5, 100, inv_gamma2_pdf, 0.1,  1;
    stderr e_g,                     0.1,  1e-5, 100, inv_gamma2_pdf, 0.1,  1;
    stderr inflation,               0.01, 1e-5, 100, inv_gamma2_pdf, 0.01, 0.02;
    stderr interest_rate,           0.01, 1e-5, 100, inv_gamma2_pdf, 0.01, 0.02;
    stderr wage_growth,             0.01, 1e-5, 100, inv_gamma2_pdf, 0.01, 0.02;
    stderr output_growth,           0.01, 1e-5, 100, inv_gamma2_pdf, 0.01, 0.02;
    stderr hours,                   0.01, 1e-5, 100, inv_gamma2_pdf, 0.01, 0.02;
    stderr investment_price_growth, 0.01, 1e-5, 100, inv_gamma2_pdf, 0.01, 0.02;
end;
