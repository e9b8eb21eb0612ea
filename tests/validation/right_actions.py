"""The actions that a fair superintendent would accept, from a ship's true condition alone."""

CHECKS = frozenset({"inspect", "check_sensors", "measure_power", "insufficient_data"})
"""These ask for a check. Every other action is firm."""
CUTS = frozenset({"trim_trailing_edge", "repitch", "crop", "fit_spare", "new_propeller"})

_WANTED_MARGIN_PCT = 2
_HEAVY_MARGIN_PCT = 0.5
_WORTH_DOING_PCT = 2
_MUST_BE_DONE_PCT = 10


def right_actions(margin_after_docking_pct, cleaning_saves_pct, blade_work_saves_pct):
    """The firm actions that are right. A ship with no margin to speak of passes None for it.

    Between "worth doing" and "must be done" it is a matter of prices and dates, so either way is.
    """
    actions = set()
    if margin_after_docking_pct is not None and margin_after_docking_pct < _WANTED_MARGIN_PCT:
        if margin_after_docking_pct < _HEAVY_MARGIN_PCT:
            return CUTS
        actions |= CUTS
    if cleaning_saves_pct >= _WORTH_DOING_PCT:
        actions |= {"clean_hull", "dry_dock"}
    if blade_work_saves_pct >= _MUST_BE_DONE_PCT:
        actions |= {"polish_propeller", "dry_dock"}
    if max(cleaning_saves_pct, blade_work_saves_pct) < _MUST_BE_DONE_PCT:
        actions.add("none")
        if max(cleaning_saves_pct, blade_work_saves_pct) >= _WORTH_DOING_PCT:
            actions |= {"polish_propeller", "dry_dock"}
    return frozenset(actions)
