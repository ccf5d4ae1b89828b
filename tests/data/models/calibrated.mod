// A MATLAB file finds the steady state and sets a parameter. The price level has a unit root.
var c k n y a money inflation price nominal_output dy;
varexo e_a e_money;
parameters alpha beta delta sigma frisch chi rho g_share g money_growth;

alpha = 0.33; beta = 0.99; delta = 0.025; sigma = 1.5; frisch = 0.8; chi = 9;
rho = 0.9; g_share = 0.2; money_growth = 0.005;

model;
    c^(-sigma) = beta*c(+1)^(-sigma)*(alpha*y(+1)/k + 1 - delta);
    chi*(1 - n)^(-1/frisch)*c^sigma = (1 - alpha)*y/n;
    y = exp(a)*k(-1)^alpha*n^(1 - alpha);
    k = (1 - delta)*k(-1) + y - c - g;
    a = rho*a(-1) + e_a;
    money = money_growth + 0.5*(money(-1) - money_growth) + e_money;
    inflation = money - log(c/c(-1));
    price = price(-1) + inflation - money_growth;
    nominal_output = price + log(y);
    dy = log(y/y(-1));
end;

shocks;
    var e_a; stderr 0.007;
    var e_money; stderr 0.003;
end;

varobs dy inflation;

estimated_params;
    alpha, beta_pdf, 0.33, 0.03;
    sigma, gamma_pdf, 1.5, 0.3;
    frisch, gamma_pdf, 0.8, 0.2;
    g_share, beta_pdf, 0.2, 0.05;
    rho, beta_pdf, 0.8, 0.1;
    stderr e_a, inv_gamma_pdf, 0.01, inf;
end;
