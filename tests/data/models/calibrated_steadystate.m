function [ys, params, check] = calibrated_steadystate(ys, exo, M_, options_)
params = M_.params;
check = 0;
beta = NaN;  % a parameter here, and not MATLAB's function
for i = 1:M_.param_nbr
    eval([M_.param_names{i} ' = params(' int2str(i) ');']);
end

%{
Capital follows from the Euler equation, and hours from labour supply.
%}
[k_per_hour, y_per_hour] = per_hour(alpha, 1/beta - 1 + delta);
c_per_hour = (1 - g_share)*y_per_hour - delta*k_per_hour;
if sigma > 4 || c_per_hour <= 0
    check = 1;
    return
end
supply = @(n) chi*(1 - n).^(-1/frisch)*(c_per_hour*n)^sigma ...
    - (1 - alpha)*y_per_hour;
[n, ~, found] = fzero(supply, [0.01 0.9], optimset('TolX', 1e-15));
if found < 1, check = 1; return, end

c = c_per_hour*n;  k = k_per_hour*n;  y = y_per_hour*n;
ys = [c; k; n; y; 0; money_growth; money_growth; 0; log(y); 0];
params(strmatch('g', M_.param_names, 'exact')) = g_share*y;
end

function [capital, output] = per_hour(alpha, rental)
capital = (alpha/rental)^(1/(1 - alpha));
output = capital^alpha;
end
