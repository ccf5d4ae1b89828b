// Campbell, Ferroni, Fisher and Melosi (2023), "The Chicago Fed DSGE Model: Version 2".
// Section and equation numbers are the paper's; docs/chicago_fed.md lists where this file departs
// from the print. Variables are 100 times the logs of detrended levels or of gross quarterly rates.
//
// The including file sets SAMPLE: 1 before 2008Q4, 2 from then on, 3 with the pandemic shock.

@#if SAMPLE == 1
    @#define H = 4
    @#define SURVEYED = [1]
    @#define GROWTH_SURVEYED = []
@#else
    @#define H = 10
    @#define SURVEYED = [1, 2, 3, 4]
    @#define GROWTH_SURVEYED = [1, 2, 3, 4]
@#endif
@#define MEASURES = [("core_pce", "Core PCE"), ("core_cpi", "Core CPI"), ("market_pce", "Market-based core PCE"), ("compensation", "Compensation"), ("earnings", "Earnings"), ("pce_40", "Expected PCE, 10 years"), ("cpi_40", "Expected CPI, 10 years")]

var
    c (long_name='Consumption')
    i (long_name='Investment')
    y (long_name='Output in consumption units')
    k (long_name='Capital')
    ke (long_name='Capital services')
    u (long_name='Utilisation')
    hours (long_name='Hours')
    w (long_name='Real wage')
    wh (long_name='Real wage paid to households')
    rk (long_name='Rental rate of capital')
    mc (long_name='Real marginal cost')
    lam (long_name='Marginal utility of income')
    q (long_name='Price of installed capital')
    infl (long_name='Inflation')
    funds_rate (long_name='Federal funds rate')
    z (long_name='Trend growth')
    nu (long_name='Neutral technology growth')
    omega (long_name='Investment-specific technology growth')
    b (long_name='Discount factor shift')
    s (long_name='Liquidity preference')
    mu (long_name='Investment demand')
    g (long_name='Spending share, less its steady state')
    mp (long_name='Price markup') mp_next
    mw (long_name='Wage markup') mw_next
    drift (long_name='Inflation drift')
    wedge (long_name='Pandemic wedge')
    gdp_growth (long_name='GDP growth')
    consumption_growth (long_name='Consumption growth')
    investment_growth (long_name='Investment growth')
    relative_price (long_name='Relative price of consumption')
    durables_inflation (long_name='Durables inflation')
    residual_inflation (long_name='Relative inflation of residual spending')
@#for (name, label) in MEASURES
    @{name} (long_name='@{label}') u_@{name}
@#endfor
@#for j in 1:H
    news_@{j} funds_rate_@{j} (long_name='Expected funds rate, @{j}Q')
@#endfor
@#for l in SURVEYED
    pce_@{l} (long_name='Expected PCE, @{l}Q') u_pce_@{l}
    cpi_@{l} (long_name='Expected CPI, @{l}Q') u_cpi_@{l}
@#endfor
@#for l in GROWTH_SURVEYED
    gdp_@{l} (long_name='Expected GDP growth, @{l}Q') u_gdp_@{l}
@#endfor
@#if SAMPLE == 3
    wedge_1 wedge_2 wedge_3 wedge_4
@#endif
;

varexo
    e_b (long_name='Discount factor')
    e_s (long_name='Liquidity preference')
    e_i (long_name='Investment demand')
    e_g (long_name='Government spending')
    e_nu (long_name='Neutral technology')
    e_omega (long_name='Investment-specific technology')
    e_p (long_name='Price markup')
    e_w (long_name='Wage markup')
@#if SAMPLE == 1
    e_drift (long_name='Inflation drift')
@#endif
@#if SAMPLE == 3
    e_pandemic (long_name='Pandemic')
@#endif
    e_target (long_name='Target factor (A)')
    e_path (long_name='Path factor (B)')
@#for j in 0:H
    e_news_@{j} (long_name='Policy, @{j}Q ahead')
@#endfor
    e_durables (long_name='Durables inflation')
    e_residual (long_name='Residual inflation')
@#for (name, label) in MEASURES
    e_@{name} (long_name='@{label} error')
@#endfor
@#for l in SURVEYED
    e_pce_@{l} (long_name='Expected PCE, @{l}Q error')
    e_cpi_@{l} (long_name='Expected CPI, @{l}Q error')
@#endfor
@#for l in GROWTH_SURVEYED
    e_gdp_@{l} (long_name='Expected GDP growth, @{l}Q error')
@#endfor
;

parameters
    // Calibration targets, and what section 7.1 derives from them
    rate_star growth_star omega_star pi_star investment_share capital_ratio spending_share
    spending_inflation alpha markup_p markup_w z_star delta_0 delta_1
    // Set with the steady state, since they depend on estimated parameters
    beta premium fixed_cost disutility
    curvature (long_name='Depreciation curvature')
    iota_p (long_name='Price indexation')
    iota_w (long_name='Wage indexation')
    habit (long_name='External habit')
    gamma_h (long_name='Labour supply curvature')
    zeta_p (long_name='Price stickiness')
    zeta_w (long_name='Wage stickiness')
    adjustment (long_name='Investment adjustment cost')
    gamma_c (long_name='Risk aversion')
    psi_1 (long_name='Policy response to inflation')
    psi_2 (long_name='Policy response to output')
    rho_r (long_name='Interest rate smoothing')
    rho_b (long_name='Discount factor: persistence')
    rho_drift (long_name='Inflation drift: persistence')
    rho_g (long_name='Government spending: persistence')
    rho_i (long_name='Investment demand: persistence')
    rho_s (long_name='Liquidity preference: persistence')
    rho_p (long_name='Price markup: persistence')
    rho_w (long_name='Wage markup: persistence')
    rho_nu (long_name='Neutral technology: persistence')
    rho_omega (long_name='Investment-specific technology: persistence')
    theta_p (long_name='Price markup: moving average')
    theta_w (long_name='Wage markup: moving average')
@#for j in 0:H
    target_@{j} (long_name='Target factor: loading @{j}')
    path_@{j} (long_name='Path factor: loading @{j}')
@#endfor
@#for (name, label) in MEASURES
    rho_@{name} (long_name='@{label} error: persistence')
@#endfor
@#for l in SURVEYED
    rho_pce_@{l} (long_name='Expected PCE, @{l}Q error: persistence')
    rho_cpi_@{l} (long_name='Expected CPI, @{l}Q error: persistence')
    load_cpi_@{l} (long_name='Expected CPI, @{l}Q: loading')
@#endfor
@#for l in GROWTH_SURVEYED
    rho_gdp_@{l} (long_name='Expected GDP growth, @{l}Q error: persistence')
@#endfor
    load_cpi_40 (long_name='Expected CPI, 10 years: loading')
    load_core_cpi (long_name='Core CPI: loading on inflation')
    load_market_pce (long_name='Market-based core PCE: loading on inflation')
    load_earnings (long_name='Earnings: loading')
    durables_core_pce (long_name='Core PCE: loading on durables')
    durables_core_cpi (long_name='Core CPI: loading on durables')
    durables_market_pce (long_name='Market-based core PCE: loading on durables')
    mean_market_pce (long_name='Market-based core PCE: constant')
    mean_durables (long_name='Durables inflation: mean')
    mean_residual (long_name='Residual inflation: mean')
    mean_cpi mean_compensation mean_earnings durables_1 durables_2 residual_1 residual_2
    bridge_constant bridge_slope population_growth survey_scale
    phi_b (long_name='Pandemic: weight on the discount factor')
    phi_s (long_name='Pandemic: weight on liquidity preference')
    phi_i (long_name='Pandemic: weight on investment demand')
    phi_nu (long_name='Pandemic: weight on neutral technology')
    phi_p (long_name='Pandemic: weight on the price markup')
@#for j in 0:4
    lambda_@{j} (long_name='Pandemic: loading @{j}')
@#endfor
;

model;
    # discount = beta*exp((1 - gamma_c)*z_star/100);
    # surplus = exp(c/100) - habit*exp((c(-1) - z)/100);
    # work = disutility*exp((1 + gamma_h)*hours/100);
    # kernel = beta*exp((lam(+1) - lam - gamma_c*z(+1))/100);
    # x = exp((i - i(-1))/100);
    # x_next = exp((i(+1) - i)/100);
    # use = exp(u/100) - 1;
    # use_next = exp(u(+1)/100) - 1;
    # wear = delta_0 + delta_1*(use + curvature/2*use^2);
    # wear_next = delta_0 + delta_1*(use_next + curvature/2*use_next^2);
    // The shocks s, mu, mp and mw are scaled to enter their linear equations with a unit weight.
    # efficiency = exp(adjustment*(1 + discount)*(mu + phi_i*wedge)/100);
    # efficiency_next = exp(adjustment*(1 + discount)*(mu(+1) + phi_i*wedge(+1))/100);
    # liquidity = (s + phi_s*wedge)/premium;
    # patience = b + phi_b*wedge;
    # investment_trend = omega + z;

    // Households (3.1)
    [name='marginal utility']
    lam = patience - 100*gamma_c*log(surplus) + 100*(1 - gamma_c)*log(1 - work);
    [name='labour supply']
    wh = 100*log((1 + gamma_h)*surplus*work/(1 - work)) - hours;
    [name='government bonds']
    1 - premium*exp((patience + liquidity - lam + steady_state(lam))/100)
        = kernel*exp((funds_rate - infl(+1))/100);
    [name='investment']
    1 = efficiency*exp(q/100)*(1 - adjustment/2*(x - 1)^2 - adjustment*(x - 1)*x)
        + kernel*efficiency_next*exp((q(+1) + z(+1))/100)*adjustment*(x_next - 1)*x_next^2;
    [name='capital']
    exp(q/100) = kernel*exp(-omega(+1)/100)
        *(exp((rk(+1) + u(+1))/100) + exp(q(+1)/100)*(1 - wear_next));
    [name='utilisation']
    rk = q + 100*log(delta_1*(1 + curvature*use));
    [name='accumulation']
    exp((k - i)/100) = (1 - wear)*exp((k(-1) - investment_trend - i)/100)
        + efficiency*(1 - adjustment/2*(x - 1)^2);
    ke = u + k(-1) - investment_trend;

    // Firms and markets (3.1)
    ke - hours = 100*log(alpha/(1 - alpha)) + w - rk;
    mc = (1 - alpha)*(w - 100*log(1 - alpha)) + alpha*(rk - 100*log(alpha));
    [name='production']
    y = 100*log(exp((alpha*ke + (1 - alpha)*hours)/100) - fixed_cost);
    [name='resources']
    y + 100*log(1 - spending_share*exp(g/100)) = 100*log(exp(c/100) + exp(i/100));

    // With a varying elasticity the Calvo sums have no recursive form, so these two are linear.
    [name='price Phillips curve (43)']
    (1 + discount*iota_p)*(infl - pi_star - mp - phi_p*wedge)
        = iota_p*(infl(-1) - pi_star) + discount*(infl(+1) - pi_star)
        + (1 - discount*zeta_p)*(1 - zeta_p)/zeta_p*(mc + 100*log(markup_p));
    [name='wage Phillips curve (45)']
    (1 + discount)*(w - mw) = w(-1) + discount*(w(+1) + infl(+1) + z(+1) - pi_star - z_star)
        + iota_w*(infl(-1) + z(-1) - pi_star - z_star)
        - (1 + discount*iota_w)*(infl + z - pi_star - z_star)
        - (1 - discount*zeta_w)*(1 - zeta_w)/zeta_w*(w - wh - 100*log(markup_w));

    // Monetary policy (21, 23, 6.4). news_j is the part of the rule's intercept in j quarters
    // that is known today.
    [name='policy rule']
    funds_rate = rho_r*funds_rate(-1) + (1 - rho_r)*(rate_star + drift
            + psi_1*((infl(-2) + infl(-1) + infl + infl(+1))/4 - pi_star - drift)
            + psi_2*((y(-2) + y(-1) + y + y(+1))/4 - steady_state(y)))
        + news_1(-1) + target_0*e_target + path_0*e_path + e_news_0;
@#for j in 1:H
    news_@{j} = target_@{j}*e_target + path_@{j}*e_path + e_news_@{j}
    @#if j < H
        + news_@{j + 1}(-1)
    @#endif
    ;
@#endfor

    // Shocks (section 1). Each ARMA process needs one state: its value expected next quarter.
    z = nu + phi_nu*wedge + alpha/(1 - alpha)*omega;
    nu = (1 - rho_nu)*(z_star - alpha/(1 - alpha)*omega_star) + rho_nu*nu(-1) + e_nu;
    omega = (1 - rho_omega)*omega_star + rho_omega*omega(-1) + e_omega;
    b = rho_b*b(-1) + e_b;
    s = rho_s*s(-1) + e_s;
    mu = rho_i*mu(-1) + e_i;
    g = rho_g*g(-1) + e_g;
    mp = mp_next(-1) + e_p;
    mp_next = rho_p*mp - theta_p*e_p;
    mw = mw_next(-1) + e_w;
    mw_next = rho_w*mw - theta_w*e_w;
@#if SAMPLE == 1
    drift = rho_drift*drift(-1) + e_drift;
@#else
    drift = 0;
@#endif

    // The pandemic (65, 66). wedge_j is the wedge expected in j quarters.
@#if SAMPLE == 3
    wedge = wedge_1(-1) + lambda_0*e_pandemic;
    wedge_1 = wedge_2(-1) + lambda_1*e_pandemic;
    wedge_2 = wedge_3(-1) + lambda_2*e_pandemic;
    wedge_3 = wedge_4(-1) + lambda_3*e_pandemic;
    wedge_4 = lambda_4*e_pandemic;
@#else
    wedge = 0;
@#endif

    // Measurement (6.5)
    # spending = exp(y/100) - exp(c/100) - exp(i/100);
    # spending_before = exp(y(-1)/100) - exp(c(-1)/100) - exp(i(-1)/100);
    # paasche = exp(y/100)/(exp(c(-1)/100) + exp((i(-1) - omega)/100)
        + spending_before*exp(residual_inflation/100));
    # laspeyres = (exp(c/100) + exp((i + omega)/100) + spending*exp(-residual_inflation/100))
        /exp(y(-1)/100);
    [name='chain-weighted GDP (51)']
    gdp_growth = z + 50*log(paasche*laspeyres);
    consumption_growth = c - c(-1) + z;
    investment_growth = i - i(-1) + investment_trend;
    relative_price = omega;
    durables_inflation = (1 - durables_1 - durables_2)*mean_durables
        + durables_1*durables_inflation(-1) + durables_2*durables_inflation(-2) + e_durables;
    residual_inflation = (1 - residual_1 - residual_2)*mean_residual
        + residual_1*residual_inflation(-1) + residual_2*residual_inflation(-2) + e_residual;

    core_pce = infl + durables_core_pce*durables_inflation + u_core_pce;
    core_cpi = pi_star + mean_cpi + load_core_cpi*(infl - pi_star)
        + durables_core_cpi*durables_inflation + u_core_cpi;
    market_pce = pi_star + mean_market_pce + load_market_pce*(infl - pi_star)
        + durables_market_pce*durables_inflation + u_market_pce;
    compensation = mean_compensation + w - w(-1) + z + u_compensation;
    earnings = z_star + mean_earnings + load_earnings*(w - w(-1) + z - z_star) + u_earnings;

    // Leads that only an observable needs cost the estimator no variables: it takes them from
    // powers of the transition matrix.
    # long_run = (0
@#for j in 1:40
        + infl(+@{j})
@#endfor
    )/40;
    pce_40 = long_run + u_pce_40;
    cpi_40 = pi_star + mean_cpi + load_cpi_40*(long_run - pi_star) + u_cpi_40;
@#for (name, label) in MEASURES
    u_@{name} = rho_@{name}*u_@{name}(-1) + e_@{name};
@#endfor
@#for j in 1:H
    funds_rate_@{j} = funds_rate(+@{j});
@#endfor
@#for l in SURVEYED
    pce_@{l} = infl(+@{l}) + u_pce_@{l};
    cpi_@{l} = pi_star + mean_cpi + load_cpi_@{l}*(infl(+@{l}) - pi_star) + u_cpi_@{l};
    u_pce_@{l} = rho_pce_@{l}*u_pce_@{l}(-1) + survey_scale*e_pce_@{l};
    u_cpi_@{l} = rho_cpi_@{l}*u_cpi_@{l}(-1) + survey_scale*e_cpi_@{l};
@#endfor
@#for l in GROWTH_SURVEYED
    gdp_@{l} = bridge_constant + 4*bridge_slope*(gdp_growth(+@{l}) + population_growth) + u_gdp_@{l};
    u_gdp_@{l} = rho_gdp_@{l}*u_gdp_@{l}(-1) + survey_scale*e_gdp_@{l};
@#endfor
end;

// Section 4, with hours and utilisation at one. What is not set here is zero.
steady_state_model;
    z = z_star;
    omega = omega_star;
    nu = z_star - alpha/(1 - alpha)*omega_star;
    infl = pi_star;
    funds_rate = rate_star;
    trend = exp((z_star + omega_star)/100);
    beta = exp((gamma_c*z_star + omega_star)/100)/(1 - delta_0 + delta_1);
    premium = 1 - beta*exp((rate_star - pi_star - gamma_c*z_star)/100);

    wage = (1 - alpha)*((alpha/delta_1)^alpha/markup_p)^(1/(1 - alpha));
    production = wage/(1 - alpha);
    stock = trend*alpha*production/delta_1;
    invested = (1 - (1 - delta_0)/trend)*stock;
    consumed = (1 - spending_share)*production - invested;
    above_habit = consumed*(1 - habit*exp(-z_star/100));
    fixed_cost = (markup_p - 1)*production;
    disutility = wage/(wage + markup_w*(1 + gamma_h)*above_habit);

    c = 100*log(consumed);
    i = 100*log(invested);
    y = 100*log(production);
    k = 100*log(stock);
    ke = 100*log(stock/trend);
    w = 100*log(wage);
    wh = 100*log(wage/markup_w);
    rk = 100*log(delta_1);
    mc = -100*log(markup_p);
    lam = -100*gamma_c*log(above_habit) + 100*(1 - gamma_c)*log(1 - disutility);

    durables_inflation = mean_durables;
    residual_inflation = mean_residual;
    bought = spending_share*production;
    gdp_growth = z_star + 50*log(
        (consumed + invested*exp(omega_star/100) + bought*exp(-mean_residual/100))
        /(consumed + invested*exp(-omega_star/100) + bought*exp(mean_residual/100)));
    consumption_growth = z_star;
    investment_growth = z_star + omega_star;
    relative_price = omega_star;
    core_pce = pi_star + durables_core_pce*mean_durables;
    core_cpi = pi_star + mean_cpi + durables_core_cpi*mean_durables;
    market_pce = pi_star + mean_market_pce + durables_market_pce*mean_durables;
    compensation = z_star + mean_compensation;
    earnings = z_star + mean_earnings;
    pce_40 = pi_star;
    cpi_40 = pi_star + mean_cpi;
@#for j in 1:H
    funds_rate_@{j} = rate_star;
@#endfor
@#for l in SURVEYED
    pce_@{l} = pi_star;
    cpi_@{l} = pi_star + mean_cpi;
@#endfor
@#for l in GROWTH_SURVEYED
    gdp_@{l} = bridge_constant + 4*bridge_slope*(gdp_growth + population_growth);
@#endfor
end;

varobs
    gdp_growth consumption_growth investment_growth hours relative_price
    durables_inflation residual_inflation funds_rate
@#for j in 1:H
    funds_rate_@{j}
@#endfor
@#for (name, label) in MEASURES
    @{name}
@#endfor
@#for l in SURVEYED
    pce_@{l} cpi_@{l}
@#endfor
@#for l in GROWTH_SURVEYED
    gdp_@{l}
@#endfor
;
