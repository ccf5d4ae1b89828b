// The Chicago Fed model from 2020Q2: the second sample's, with the pandemic shock.
@#define SAMPLE = 3
@#include "chicago_fed_equations.inc"
@#include "chicago_fed_values.inc"

// Section 8.2 shrinks the errors of the near-term surveys and has diffuse priors. It gives numbers
// for neither. The weights and loadings are relative to ones that are normalised to 1.
survey_scale = 0.1;

estimated_params;
    phi_b, normal_pdf, 0, 1;
    phi_i, normal_pdf, 0, 1;
    phi_nu, normal_pdf, 0, 1;
    phi_p, normal_pdf, 0, 1;
    lambda_1, normal_pdf, 0, 1;
    lambda_2, normal_pdf, 0, 1;
    lambda_3, normal_pdf, 0, 1;
    lambda_4, normal_pdf, 0, 1;
    stderr e_pandemic, uniform_pdf, , , 0, 100;
end;
