// Sectors built by macros, a stochastic trend, and a steady state that sets a parameter.
@#define sectors = ["goods", "services"]
@#define weights = [0.4, 0.6]
@#ifndef memory
  @#define memory = 3
@#endif

var dA rate average;
trend_var(growth_factor=dA) A;
var(deflator=A) c;
varexo e_growth;
parameters beta habit trend rate_bar;
beta = 0.99; habit = 0.5; trend = 1.005;

@#for i in 1:length(sectors)
  @#define s = sectors[i]
  var(deflator=A) y_@{s};
  var z_@{s};
  varexo e_@{s};
  parameters rho_@{s} weight_@{s};
  weight_@{s} = @{weights[i]};
  @#if s == "goods" && memory > 1
    rho_@{s} = 0.9;
  @#elseif s in sectors
    rho_@{s} = @{1/2};
  @#else
    @#error "unknown sector"
  @#endif
@#endfor

model;
  log(dA/trend) = 0.3*log(dA(-1)/trend) + e_growth;
  1/(c - habit*c(-1)) = beta*rate/(c(+1) - habit*c);
  c = 1
  @#for s in sectors
    *y_@{s}^weight_@{s}
  @#endfor
  ;
  average = rate/rate_bar
  @#for lag in 0:memory when lag > 0
    + log(dA(-@{lag}))/@{memory}
  @#endfor
  ;
  @#for s in sectors
    @#include "sector.inc"
  @#endfor
end;

steady_state_model;
  dA = trend;
  rate_bar = trend/beta;
  rate = rate_bar;
  average = 1 + log(trend);
  @#for s in sectors
    z_@{s} = 0;
    y_@{s} = 1;
  @#endfor
  c = 1;
end;

shocks;
  var e_growth; stderr 0.005;
  @#for (s, size) in [("goods", 0.02), ("services", 0.01)]
    var e_@{s}; stderr @{size};
  @#endfor
end;

varobs rate average;

estimated_params;
  habit, 0.5, 0, 0.9;
  trend, 1.005;
  rho_goods;
end;

estimated_params_init(use_calibration);
end;
