import numpy as np
import pytest
from reference import product

import lexfront
from lexfront import Model


@pytest.mark.parametrize("seed", range(6))
def test_a_product_with_a_free_variable_is_exact_for_any_signs(seed):
    """With the variable pinned, a bound just past the true product must be out of reach in both directions."""
    coefficient, value = np.sort(np.random.default_rng(seed).integers(-6, 7, (2, 5)))
    for sense, sign in (("minimize", 1), ("maximize", -1)):
        model = Model()
        x, copy = model.fuzzy("x", free=True, lower=-9, upper=9), model.fuzzy("copy", free=True)
        model.constrain(x == value)
        model.constrain(copy == x * coefficient)
        getattr(model, sense)("z", copy)
        np.testing.assert_allclose(lexfront.solve(model).parameters[0, 0], product(coefficient, value), atol=1e-7)
        level = lexfront.TIFN(product(coefficient, value)).level()
        assert lexfront.solve(model, level_bounds={"z": level - sign * 0.01}).status == "infeasible"
