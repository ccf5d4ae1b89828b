/* A growth model with a numerical steady state. It has predetermined capital, a news shock,
   correlated shocks, a measurement error and an equation that uses steady_state(). */
var c $c$ (long_name='Consumption; per head'), k, n, a, g, y, dy, share, gap;
varexo e_a e_news e_g;
parameters alpha, beta, delta, rho, chi, g_bar;
predetermined_variables k;

alpha = 1/3;
beta = 1/1.01;      % MATLAB's comment; with a semicolon
delta = 2.5d-2;
rho = .9;
chi = 2;
g_bar = 0.2;
link = 0.3;         // not declared: a MATLAB constant

model;
    # return_next = alpha*y(+1)/k(+1) + 1 - delta;
    [name='Euler equation']
    1/c = beta/c(1)*return_next;
    chi*c/(1 - n) = (1 - alpha)*y/n;
    y = exp(a)*k^alpha*n^(1 - alpha);
    k(+1) = (1 - delta)*k + y - c - g;
    a = rho*a(-1) + e_a + e_news(-3);
    ln(g/g_bar) - 0.7*log(g(-1)/g_bar) + 0.2*gap(-1) - e_g;
    dy = 100*log(y/y(-4));
    share = max(c/y, 0.1) + 0.01*normcdf(a) + abs(n - 1)^2 - sqrt(k)*atan(a)/50;
    gap = y/steady_state(y) - 1;
end;

initval;
    n = 0.3; k = 30*n; y = k^alpha*n^(1 - alpha); g = g_bar; c = 0.5; share = 1;
end;

shocks;
    var e_a; stderr 0.007;
    var e_news = 0.003^2;
    var e_g; stderr 0.02;
    var e_a, e_g = link*0.007*0.02;
    corr e_news, e_a = -0.2;
    var share; stderr 0.002;
    var dy; stderr 0.05;
end;

varobs dy share;

estimated_params;
    rho, 0.9, 0.1, 0.99, beta_pdf, 0.8, 0.1;
    chi, gamma_pdf, 2, 0.5, 1;
    alpha, 0.3, BETA_PDF, 0.33, 0.03, 0.2, 0.5;
    stderr e_a, inv_gamma_pdf, 0.01, inf;
    stderr share, inv_gamma1_pdf, 0.003, 0.002;
    corr dy, share, normal_pdf, 0.2, 0.2;
end;
