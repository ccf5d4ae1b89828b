// Small enough for thousands of estimations: a persistent state and a forward-looking price.
var x z;
varexo e_x e_z;
parameters rho;
rho = 0.6;

model(linear);
x = rho*x(-1) + e_x;
z = 0.5*z(+1) + x + e_z;
end;

shocks;
var e_x; stderr 0.5;
var e_z; stderr 2;
var x; stderr 0.7;
var z; stderr 1.5;
end;

varobs x z;

estimated_params;
rho, beta_pdf, 0.5, 0.2;
stderr e_x, inv_gamma2_pdf, 0.5, 0.25;
stderr e_z, gamma_pdf, 2, 0.8;
end;
