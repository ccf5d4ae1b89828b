y_@{s} = A*exp(z_@{s});
z_@{s} = rho_@{s}*z_@{s}(-1) + e_@{s};
