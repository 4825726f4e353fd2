from lotline import formats


def test_a_gap_is_rounded_up_unless_it_is_only_noise():
    assert [formats.gap(gap) for gap in (1e-7, 2e-6, 0.0101)] == ["0.00 %", "0.01 %", "1.1 %"]


def test_a_description_follows_a_code_and_only_adds_to_a_name_in_words():
    pairs = (("040215", "Low Fat Natural"), ("Korma jar", "12 jars"), ("A", "A"), ("Cola", "Cola 1 L"))
    assert [formats.described(*each) for each in pairs] == [
        "040215 Low Fat Natural",
        "Korma jar (12 jars)",
        "A",
        "Cola 1 L",
    ]


def test_a_changeover_is_in_minutes_where_that_is_exact():
    times = (("hours", 0.167), ("hours", 1.5), ("hours", 0.01), ("minutes", 10))
    assert [formats.changeover_time(*each) for each in times] == ["10 min", "1 h 30", "", ""]
