% Dynare's answers for model.mod, asked in request.mat and saved in reply.mat.
%
% request: loglinear; names and points (one row of parameter values each), if data.mat holds
% observables; repeats, the number of likelihood evaluations to time.
request = load('request.mat');
dynare model noclearall nolog nograph nointeractive;

options_.order = 1;
options_.loglinear = request.loglinear;
options_.qz_criterium = 1 + 1e-6;
if ~options_.steadystate_flag  % there it only checks the answer of the file's own solver
  options_.solve_tolf = 1e-13;
end
options_.dynatol.f = 1e-13;
oo_.dr = set_state_space(oo_.dr, M_, options_);
[dr, info, M_, oo_] = resol(0, M_, options_, oo_);
assert(info(1) == 0);
reply.steady_state = dr.ys(1:M_.orig_endo_nbr);
if request.loglinear
  reply.steady_state = log(reply.steady_state);
end
live = find(diag(M_.Sigma_e) > 0);
factor = zeros(M_.exo_nbr);
factor(live, live) = chol(M_.Sigma_e(live, live), 'lower');
for shock = 1:M_.exo_nbr
  paths = irf(M_, options_, dr, factor(:, shock), 21, 0, 1, 1);
  reply.responses(shock, :, :) = paths(1:M_.orig_endo_nbr, :)';
end

if exist('data.mat', 'file')
  options_.datafile = 'data.mat';
  options_.qz_criterium = [];
  options_.diffuse_filter = any(abs(abs(dr.eigval) - 1) < 1e-9);
  options_.prior_trunc = 0;
  options_.plot_priors = 0;
  options_.mode_compute = 0;
  options_.mh_replic = 0;
  if ~request.repeats
    options_.riccati_tol = 0;  % no early switch to the steady-state filter
  end
  [dataset, dataset_info, ~, ~, M_, options_, oo_, estim_params_, bayestopt_, bounds] = ...
    dynare_estimation_init({}, M_.dname, [], M_, options_, oo_, estim_params_, bayestopt_);
  bounds.lb(:) = -Inf;
  bounds.ub(:) = Inf;

  e = estim_params_;
  stderrs = @(names, rows) arrayfun(@(i) ['stderr_' names{i}], rows(:, 1), 'UniformOutput', false);
  corrs = @(names, rows) arrayfun(@(i, j) ['corr_' names{min(i, j)} '_' names{max(i, j)}], ...
                                  rows(:, 1), rows(:, 2), 'UniformOutput', false);
  names = [stderrs(M_.exo_names, e.var_exo); stderrs(M_.endo_names, e.var_endo); ...
           corrs(M_.exo_names, e.corrx); corrs(M_.endo_names, e.corrn); ...
           M_.param_names(e.param_vals(:, 1))];
  [~, columns] = ismember(names, cellstr(request.names));
  b = bayestopt_;
  objective = @(x) dsge_likelihood(x, dataset, dataset_info, options_, M_, e, b, bounds, oo_);
  for i = 1:rows(request.points)
    x = request.points(i, columns)';
    [value, info] = objective(x);
    reply.log_prior(i) = priordens(x, b.pshape, b.p6, b.p7, b.p3, b.p4);
    reply.log_likelihood(i) = merge(info(1) == 0, -value - reply.log_prior(i), -Inf);
  end
  for i = 1:request.repeats
    started = tic;
    objective(x);
    reply.seconds(i) = toc(started);
  end
end
save('-v7', 'reply.mat', '-struct', 'reply');
