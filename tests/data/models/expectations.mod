// Observed expectations, and a steady state that moves with the parameters.
var x p level survey average;
varexo e_x e_p e_survey;
parameters rho mean slope bias;
rho = 0.7;  mean = 1.5;  slope = 0.9;  bias = 0.2;

model;
x = mean + rho*(x(-1) - mean) - 0.2*(x(-2) - mean) + e_x;
p = 0.5*p(+1) + 0.3*p(-1) + 0.2*x + e_p;
level = exp(x/4);
slope*survey = bias + p(+3) + log(level(+1)) + e_survey;
average = slope*(p(+1) + p(+2) + p(+3) + p(+4) + p(+5) + p(+6))/6;
end;

steady_state_model;
x = mean;  p = mean;  level = exp(mean/4);
survey = (bias + 1.25*mean)/slope;  average = slope*mean;
end;

varobs p survey average;

shocks;
var e_x; stderr 0.5;
var e_p; stderr 0.3;
var e_survey; stderr 0.2;
var average; stderr 0.1;
corr e_x, e_p = 0.3;
end;

estimated_params;
rho, beta_pdf, 0.6, 0.15;
mean, normal_pdf, 1.5, 0.5;
slope, gamma_pdf, 1, 0.2;
stderr e_x, inv_gamma_pdf, 0.5, 0.3;
stderr average, gamma_pdf, 0.1, 0.04;
end;
