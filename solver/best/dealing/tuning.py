"""The numbers that share out a solve's time. None depends on a workbook; `_share` means a share of the time limit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    least_job_seconds: float = 0.05
    closing_seconds: float = 0.4
    """Kept back from the last jobs for handing in their plans, but at most `closing_part` of the time left."""
    closing_part: float = 0.3
    overdue_factor: float = 4
    overdue_seconds: float = 10
    repair_share: float = 0.5
    stalled_share: float = 0.25
    tie_seconds: float = 1.0
    least_stall_seconds: float = 10
    """A solve has stalled when it has had no `clear_gain` for so long, for half its time, and for so many coolings."""
    stall_coolings: int = 2
    clear_gain: float = 0.001

    tiny_proof_seconds: float = 1.5
    """Annealing waits so long for a tiny problem's proof, but at most `tiny_proof_share`."""
    tiny_proof_share: float = 0.25
    quick_coolings: int = 2
    quick_cooling_seconds: float = 0.6
    quick_cooling_share: float = 0.25
    quick_heat: float = 2.5
    first_cooling_share: float = 0.125
    first_cooling_seconds: float = 2.5
    tiny_first_cooling_seconds: float = 0.5
    warm_first_heat: float = 0.3
    timed_first_heat: float = 0.7
    timed_first_part: float = 0.4
    """Of a thorough cooling's time, and at most of the time left."""
    stages_part: float = 0.55
    after_stages_heat: float = 0.15
    stages_chance: float = 0.5
    warm_long_heat: float = 0.4
    heats: tuple[tuple[str, float, float, float], ...] = (("reheat", 0.6, 2.0, 1.0), ("rewarm", 0.12, 0.5, 0.5))
    """Each kind of cooling, the range of its start temperature and its length, relative to the usual ones."""
    setup_heat: float = 2.0
    setup_climbs: tuple[float, float] = (0.003, 0.02)
    """The range of the share of its moves that a search of setups accepts at first although they cost more."""
    late_chance: float = 2 / 3
    cooling_share: float = 0.25
    cooling_doubles_after: float = 30
    fewest_coolings: float = 5
    """A large plant with time for fewer gets one long cooling, for this part of the time left."""
    long_cooling_part: float = 0.7
    long_cooling_part_with_multiples: float = 0.95
    parallel_from_lines: int = 4
    parallel_part: float = 0.98
    parallel_heat: float = 1.1

    window_seconds: float = 0.6
    window_growth: float = 1 / 40
    nearly_whole: float = 1.5
    """An LP is that if it uses at most so many changeovers for each one of the best plan."""
    window_size: float = 120
    least_window_size: float = 20
    quick_window_part: float = 0.3
    window_resizing: tuple[float, float, float] = (1.25, 1.05, 0.75)
    """After a window that was quick, one that finished, and one that did not."""

    cooling_weight: float = 2
    """Against 1 for a window; it rises by 1 for each `gap_per_weight` of gap, up to `most_gap_weight`."""
    setups_weight: float = 2
    """Against either kind of cooling."""
    gap_per_weight: float = 0.02
    most_gap_weight: float = 4
    gain_weight: float = 8
    counted_gains: tuple[float, float] = (1e-5, 0.002)
    cooling_overhead: float = 0.4
    window_overhead: float = 0.1
    memory_seconds: float = 8


TUNING = Tuning()
