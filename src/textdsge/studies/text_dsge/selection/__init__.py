"""The search for the states that the paper's Figure 5 loads on, and the tests of its answer."""
