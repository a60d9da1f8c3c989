"""Long-range correlation on the determinant of a hybrid: MP2, coupled cluster and RPA."""
