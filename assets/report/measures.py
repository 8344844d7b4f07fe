"""Each measure's label and its one colour, from Okabe and Ito's palette for colour-blind readers."""

_BLACK, _GREY, _ORANGE, _SKY, _GREEN = "#111111", "#777777", "#E69F00", "#56B4E9", "#009E73"
_BLUE, _VERMILION, _PURPLE = "#0072B2", "#D55E00", "#CC79A7"
_VIOLET, _BROWN, _CRIMSON, _SLATE = "#6B4C9A", "#8C6D31", "#B2184B", "#44608A"  # the palette has too few

STYLES = {
    "tfr": {"label": "TFR", "colour": _BLACK},
    "adjusted_tfr": {"label": "Adjusted TFR", "colour": _CRIMSON},
    "outlook": {"label": "TFR forecast", "colour": _SLATE},
    "tfr_star": {"label": "TFR*", "colour": _ORANGE},
    "tfr_star_no_order": {"label": "TFR* without birth orders", "colour": _GREY},
    "r_prime": {"label": "R′", "colour": _ORANGE},
    "tfr_dagger": {"label": "TFR†", "colour": _BLUE},
    "tfr_dagger_nowcast": {"label": "TFR† nowcast", "colour": _SKY},
    "s_prime": {"label": "S′", "colour": _BLUE},
    "tfr_star_smoothed": {"label": "Smoothed TFR*", "colour": _VERMILION},
    "crude": {"label": "Smoothed TFR* without orders", "colour": _BROWN},
    "patfr": {"label": "PATFR", "colour": _VIOLET},
    "tfr_p_star": {"label": "TFRp*", "colour": _BROWN},
    "quantum": {"label": "Quantum", "colour": _VIOLET},
    "tempo": {"label": "Tempo", "colour": _SKY},
    "childless": {"label": "Childlessness", "colour": _BLUE},
    "acf": {"label": "ACF", "colour": _GREEN},
    "observed": {"label": "Observed so far", "colour": _GREY},
    "completed": {"label": "Completed fertility", "colour": _PURPLE},
    "postponed": {"label": "Fell behind", "colour": _VERMILION},
    "recuperated": {"label": "Made up", "colour": _GREEN},
    "curve": {"label": "Fitted curve", "colour": _VERMILION},
    "gompertz": {"label": "Gompertz", "colour": _SKY},
    "hadwiger": {"label": "Hadwiger", "colour": _GREEN},
    "momentum": {"label": "TFR with momentum", "colour": _VERMILION},
}

_PALETTE = (_BLUE, _VERMILION, _GREEN, _PURPLE, _ORANGE, _SKY, _VIOLET, _BROWN)
"""For lines that are populations or birth orders, not measures."""
