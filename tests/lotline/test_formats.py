from lotline import formats


def test_a_gap_is_rounded_up_unless_it_is_only_noise():
    assert [formats.gap(gap) for gap in (1e-7, 2e-6, 0.0101)] == ["0.00 %", "0.01 %", "1.1 %"]
