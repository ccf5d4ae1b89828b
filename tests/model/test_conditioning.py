import numpy as np
import pytest

# The first two equations differ only by `gap`, and x = (u - e)/gap exactly.
MODEL = """var x y z; varexo e u; parameters gap unit; gap = 1; unit = 1;
model(linear);
x + y = e;
(1 + gap)*x + y = e + gap*u;
z = 0.9*z(-1) + unit*e;
end;
shocks; var e = 1; var u = 1; end;"""
